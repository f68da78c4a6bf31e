#pragma once

#include "acceleration/closure.h"
#include "boundaries/floating_parts.h"
#include "hdg/complex_system.h"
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
    /** The real or the imaginary part of what a correction works on. */
    struct Part
    {
      /** Of the lagged values; and the change in them, which starts as that. */
      ConstFaceValues residual;
      FaceValues      lagged;

      /** Energy that the model carries off is taken from these. */
      HdgFields &sources;
      HeatFlows &flows;
    };

    virtual ~LongFlightCorrection() = default;

    virtual void
    apply(const std::vector<Part> &parts) const = 0;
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
    SyntheticCorrection(const TransportOperator                &transport,
                        const Walls                            &walls,
                        const Interfaces                       &interfaces,
                        const FloatingParts                    &floating,
                        const std::vector<ClosureCoefficients> &closures,
                        TraceSolver                             method,
                        const Cache                            &cache);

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
    PartFlows
    apply(State &r);

    /**
     * Also solve the synthetic equations with these closures of a short range,
     * and add their solution to the fields.
     */
    void
    add_short_range(const Interfaces                       &interfaces,
                    const std::vector<ClosureCoefficients> &closures,
                    TraceSolver                             method);

    /** These act in turn, before the synthetic equations are solved. */
    std::vector<std::unique_ptr<const LongFlightCorrection>> long_flights;

    /** Whether the trace solver iterates. */
    const bool is_inexact;

    /** The most iterations that multigrid has taken for one solve. */
    unsigned int most_trace_iterations = 0;

    /** Whether multigrid gave up in the latest solve. */
    bool has_failed = false;

  private:
    /** The synthetic equations with a closure for each region. */
    struct Equations
    {
      std::vector<ClosureCoefficients>     closures;
      std::shared_ptr<const ComplexSystem> system;
    };

    std::vector<HdgFields>
    cell_sources(const std::vector<ClosureCoefficients> &closures,
                 const State                            &r) const;

    /** Turn sources into the solution. Returns the means that were taken off the floating parts. */
    std::vector<double>
    solve(const Equations &equations, std::vector<HdgFields> &change);

    /** The energy that the lagged values emit is taken off the @p flows. */
    void
    add_face_sources(const State            &r,
                     std::vector<HdgFields> &sources,
                     PartFlows              &flows) const;

    void
    follow_long_flights(State                  &r,
                        std::vector<HdgFields> &sources,
                        PartFlows              &flows) const;

    void
    add_to_fields(const std::vector<ClosureCoefficients> &closures,
                  const HdgFields                        &change,
                  double                                 *r) const;

    /** The @p means are those that were taken off the floating parts. */
    void
    add_to_lagged_values(const std::vector<HdgFields> &change,
                         const std::vector<double>    &means,
                         State                        &r) const;

    /** A closure for the directions that an inflow serves, as it acts between two parts. */
    struct Shares
    {
      unsigned int to, from;

      /**
   * A row for theta and for each component of U, and a column for each mode: the
   * factors in the lagged values' gain; and times C v, those in what they emit.
   */
      Matrix gains, emissions;
    };

    std::vector<Shares>
    make_shares(const ServedDirections &served) const;

    const TransportOperator &transport;
    const Grid              &grid;
    const StateLayout       &layout;
    const Walls             &walls;
    const FloatingParts     &floating;

    const unsigned int n_components;

    /** For the whole sample, and for a short range. */
    Equations                long_range;
    std::optional<Equations> short_range;

    std::map<const ServedDirections *, std::vector<Shares>> shares;
  };
} // namespace PhononGSIS::detail
