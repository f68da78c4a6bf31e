#pragma once

#include "acceleration/closure.h"
#include "boundaries/floating_parts.h"
#include "hdg/hdg_system.h"
#include "support/cache.h"
#include "transport/transport_operator.h"

namespace PhononGSIS::detail
{
  /**
   * A further preconditioner, for long flights that are in no local
   * equilibrium. It follows the residual of the lagged inflow through a rough
   * model.
   */
  class LongFlightCorrection
  {
  public:
    virtual ~LongFlightCorrection() = default;

    /**
     * Add to the change in the @p lagged values, which starts as their @p
     * residual. Energy that it carries off is taken from the synthetic @p
     * sources and from the
     * @p flows.
     */
    virtual void
    apply(ConstFaceValues residual,
          FaceValues      lagged,
          HdgFields      &sources,
          HeatFlows      &flows) const = 0;
  };

  /**
   * The synthetic correction P. The error that a sweep leaves obeys the kinetic
   * equation with the residual as its source. Its slow part is nearly a local
   * equilibrium, which the synthetic equations find for the whole sample at
   * once.
   */
  class SyntheticCorrection
  {
  public:
    SyntheticCorrection(const TransportOperator         &transport,
                        const Walls                     &walls,
                        const Interfaces                &interfaces,
                        const FloatingParts             &floating,
                        std::vector<ClosureCoefficients> closures,
                        TraceSolver                      method,
                        const Cache                     &cache);

    /**
     * r -> P r: the residual plus the correction that it asks for. Returns what
     * the correction adds to the heat flows of the sweep that left r.
     *
     * A sweep conserves energy only up to its residual. An error e in the
     * temperature at a wall changes the upwind flux by C v e, which in a large
     * sample exceeds the heat flux by its size in free paths. The synthetic
     * flux F carries just that defect away, so q + F is conservative, and is as
     * accurate as the temperature.
     */
    HeatFlows
    apply(State &r);

    /** These act in turn, before the synthetic equations are solved. */
    std::vector<std::unique_ptr<const LongFlightCorrection>> long_flights;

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
                         FaceValues                 lagged) const;

    const TransportOperator &transport;
    const Grid              &grid;
    const StateLayout       &layout;
    const Walls             &walls;
    const FloatingParts     &floating;

    /** By region. */
    const std::vector<ClosureCoefficients> closures;

    const unsigned int                     n_components;
    const std::shared_ptr<const HdgSystem> system;
  };
} // namespace PhononGSIS::detail
