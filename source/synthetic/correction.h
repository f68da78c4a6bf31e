#pragma once

#include "kinetic/floating_parts.h"
#include "kinetic/periodic_loops.h"
#include "kinetic/sweep_map.h"
#include "synthetic/closure.h"
#include "synthetic/wall_diffusion.h"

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
    struct Settings
    {
      Closure     closure;
      TraceSolver method;

      /**
       * Adds rougher models: the closure's fit to the sample, PeriodicLoops and
       * WallDiffusion. They leave a few errors that only GMRES removes.
       */
      bool for_gmres;

      /** How many further scalar factorizations the memory has room for. */
      unsigned int spare_systems;
    };

    SyntheticCorrection(const SweepMap      &map,
                        const FloatingParts &floating,
                        const Settings      &settings);

    /**
     * r -> P r: the residual plus the correction that it asks for. Returns
     * what the correction adds to the heat flows of the sweep that left r.
     *
     * A sweep conserves energy only up to its residual. An error e in the
     * temperature at a wall changes the upwind flux by C v e, which in a large
     * sample exceeds the heat flux by its size in free paths. The synthetic
     * flux F carries just that defect away, so q + F is conservative, and is
     * as accurate as the temperature.
     */
    HeatFlows
    apply(State &r);

    /** Whether the trace solver iterates. */
    const bool is_inexact;

    /** The most iterations that multigrid has taken for one solve. */
    unsigned int most_trace_iterations = 0;

    /** Whether multigrid gave up in the latest solve. */
    bool has_failed = false;

  private:
    /** The energy that the lagged values emit is taken off the @p flows. */
    HdgFields
    sources(const State &r, HeatFlows &flows) const;
    void
    add_to_fields(const HdgFields &change, State &r) const;
    void
    add_to_lagged_values(const HdgFields           &change,
                         const std::vector<double> &means,
                         State                     &r) const;

    const SweepMap                        &map;
    const Grid                            &grid;
    const StateLayout                     &layout;
    const FloatingParts                   &floating;
    const ClosureCoefficients              closure;
    const unsigned int                     n_components;
    const std::shared_ptr<const HdgSystem> system;
    std::optional<PeriodicLoops>           loops;
    std::optional<WallDiffusion>           wall_diffusion;
  };
} // namespace PhononGSIS::detail
