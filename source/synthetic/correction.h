#pragma once

#include "kinetic/floating_parts.h"
#include "kinetic/periodic_loops.h"
#include "kinetic/sweep_map.h"
#include "synthetic/closure.h"
#include "synthetic/hdg_system.h"

namespace PhononGSIS::detail
{
  /**
   * The synthetic correction. The error that a sweep leaves obeys the kinetic
   * equation with the residual as its source. Its slow part is nearly a local
   * equilibrium, which the synthetic equations find for the whole sample at
   * once.
   */
  class SyntheticCorrection
  {
  public:
    /**
     * @p with_loops adds the PeriodicLoops. They are approximate, and can leave
     * a few slow errors that only GMRES removes.
     */
    SyntheticCorrection(const SweepMap      &map,
                        const FloatingParts &floating,
                        ClosureCoefficients  closure,
                        TraceSolver          method,
                        bool                 with_loops);

    /** r -> P r: the residual plus the correction that it asks for, to a
     * relative @p accuracy or better. */
    void
    apply(State &r, double accuracy) const;

    unsigned int
    most_trace_iterations() const
    {
      return system.most_iterations;
    }

  private:
    HdgFields
    sources(const State &r) const;
    void
    add_to_fields(const HdgFields &change, State &r) const;
    void
    add_to_lagged_values(const HdgFields           &change,
                         const std::vector<double> &means,
                         State                     &r) const;

    const SweepMap              &map;
    const Grid                  &grid;
    const StateLayout           &layout;
    const FloatingParts         &floating;
    const ClosureCoefficients    closure;
    const unsigned int           n_components;
    const HdgSystem              system;
    std::optional<PeriodicLoops> loops;
  };
} // namespace PhononGSIS::detail
