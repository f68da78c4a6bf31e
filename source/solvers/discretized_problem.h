#pragma once

#include "boundaries/floating_parts.h"
#include "boundaries/lagged_faces.h"
#include "solvers/plan.h"
#include "solvers/signal.h"
#include "solvers/time_survey.h"
#include "transport/transport_operator.h"

namespace PhononGSIS::detail
{
  /** This rank's cells at one degree, and their tables. */
  struct Space
  {
    Space(const Domain       &domain,
          unsigned int        degree,
          const Communicator &all_ranks,
          const Communicator &subdomains,
          const Communicator &groups);

    const std::shared_ptr<const DiscretizationBase> discretization;
    const Grid                                      grid;
  };

  /**
 * The part of the set-up that neither the material nor the walls' values
 * enter. Points of a study that differ only in those share one.
 */
  struct Geometry
  {
    Geometry(std::shared_ptr<const Space> space,
             RegionDirections             directions,
             const DirectionShares       &shares);

    const std::shared_ptr<const Space> space;
    const RegionDirections             directions;
    const SweepOrder                   order;
  };

  /** What a problem can take over from another on the same mesh, and of the same degree. Either may be null. */
  struct Precedent
  {
    std::shared_ptr<const Domain>   domain;
    std::shared_ptr<const Geometry> geometry;
  };

  /**
   * A problem in the solver's units, on its cells, directions and modes.
   * Building one finds every fault in the input. The members are built in the
   * order given.
   */
  struct DiscretizedProblem
  {
    /**
     * The @p precedent's domain, if it has one, takes the place of the problem's mesh.
     */
    explicit DiscretizedProblem(const Problem   &problem,
                                Resources        resources = {},
                                const Precedent &precedent = {},
                                Regime           regime    = {});

    DiscretizedProblem(const DiscretizedProblem &) = delete;

    /** Of the kind that the problem asks for. */
    std::unique_ptr<Sweep>
    make_sweep() const;

    /** With the loads in its real part, and a sweep of its own unless one is given. */
    TransportOperator
    transport_operator(unsigned int           n_parts = 1,
                       std::shared_ptr<Sweep> sweep   = nullptr) const;

    /** p = i omega for a harmonic drive. */
    Complex
    wave_rate() const
    {
      return {0, 2 * pi * regime.frequency.value_or(0) * scales.time()};
    }

    /** Of a transient run, at a time in seconds. */
    Loads
    loads_at(double time) const;

    /** Spatial degrees of freedom times directions times modes. */
    double
    n_unknowns() const;

    const Problem                      &problem;
    const Regime                        regime;
    const Resources                     resources;
    const std::shared_ptr<const Domain> domain;

    /** The warnings that the input has given rise to. */
    Log findings;

    /** By region, in SI units. */
    const std::vector<Material> materials;

    const ProblemSize size;
    const SolverPlan  plan;
    const Scales      scales;
    const Media       media;

    const std::shared_ptr<const Geometry> geometry;
    const DiscretizationBase &discretization = *geometry->space->discretization;
    const Grid               &grid           = geometry->space->grid;
    const SweepOrder         &order          = geometry->order;
    const PhaseSpace          phase_space;

    const Projection    projection;
    const Walls         walls;
    const Interfaces    interfaces;
    const LaggedFaces   lagged_faces;
    const FloatingParts floating;

    /** In a transient run, those at the start. */
    Loads loads;

    /** In time, or if the problem sets one. */
    std::optional<Signal> signal;

    /** For a transient run only. */
    std::optional<TimeSurvey> survey;
    std::vector<double>       initial_theta;

  private:
    void
    set_loads();

    void
    prepare_transient();

    /** From the heat generation in W/m^3 to the loads. */
    double heating_unit = 0;
  };
} // namespace PhononGSIS::detail
