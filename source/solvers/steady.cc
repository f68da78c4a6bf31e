#include "acceleration/periodic_loops.h"
#include "acceleration/synthetic_law.h"
#include "acceleration/trapped_modes.h"
#include "acceleration/wall_diffusion.h"
#include "solvers/steady.h"
#include "solvers/stepper.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** With the closures fitted to the regions' @p chords, if there are any. */
    std::unique_ptr<SyntheticCorrection>
    make_correction(const DiscretizedProblem  &p,
                    const TransportOperator   &transport,
                    const std::vector<double> &chords)
    {
      std::vector<ClosureCoefficients> closures;
      for (std::size_t region = 0; region < p.media.size(); ++region)
        closures.emplace_back(p.problem.solver.closure,
                              p.media[region],
                              chords.empty() ? std::nullopt :
                                               std::optional(chords[region]));
      return std::make_unique<SyntheticCorrection>(transport,
                                                   p.walls,
                                                   p.interfaces,
                                                   p.floating,
                                                   closures,
                                                   p.plan.trace_solver,
                                                   p.resources.cache);
    }

    /** Source iteration needs a correction that makes no error grow. */
    std::unique_ptr<SyntheticCorrection>
    safe_correction(const DiscretizedProblem &p,
                    const TransportOperator  &transport)
    {
      return make_correction(p, transport, {});
    }

    /**
     * GMRES removes a few growing errors at no great cost. So it can use
     * rougher models, which are better for most: a closure that is fitted to
     * the sample, and corrections for long flights.
     */
    std::unique_ptr<SyntheticCorrection>
    bold_correction(const DiscretizedProblem &p,
                    const TransportOperator  &transport)
    {
      auto correction =
        make_correction(p, transport, mean_chords(p.phase_space, p.walls));
      auto trapped =
        std::make_unique<TrappedModes>(transport, p.walls, p.interfaces);

      // That and the diffusion along walls follow the same bounces, so only one
      // may.
      if (!trapped->is_worthwhile())
        correction->long_flights.push_back(
          std::make_unique<WallDiffusion>(transport,
                                          p.walls,
                                          p.interfaces,
                                          p.plan.trace_solver,
                                          p.plan.spare_systems));
      if (PeriodicLoops::are_worthwhile(p.phase_space))
        correction->long_flights.push_back(std::make_unique<PeriodicLoops>(
          p.phase_space,
          std::vector<const FaceCoupling *>{&p.walls, &p.interfaces}));
      if (trapped->is_worthwhile())
        correction->long_flights.push_back(std::move(trapped));
      return correction;
    }
  } // namespace

  SteadySolution
  solve_steady(const DiscretizedProblem &p, Checkpoints *checkpoints, Log &log)
  {
    const Stopwatch       clock;
    const SolverSettings &settings = p.problem.solver;

    // One sweep is the map x -> G x + b.
    TransportOperator transport = p.transport_operator();

    // The synthetic equations turn its residual r into the better step P r.
    const std::unique_ptr<SyntheticCorrection> correction =
      settings.scheme == Scheme::gsis_gmres ? bold_correction(p, transport) :
      settings.scheme == Scheme::gsis       ? safe_correction(p, transport) :
                                              nullptr;

    Stepper      stepper(transport,
                    correction.get(),
                    p.walls,
                    p.problem.flux_by_branch,
                    checkpoints,
                    log);
    const double setup_seconds = clock.seconds();

    State x(transport.layout.size());
    if (checkpoints != nullptr)
      checkpoints->restore(transport, x, stepper.convergence);
    if (settings.scheme == Scheme::gsis_gmres)
      gmres(stepper, settings, p.plan.krylov_vectors, x);
    else
      source_iteration(stepper, settings, x);

    // The residual that decided was measured through the last correction.
    Convergence::Status &status = stepper.convergence.status;
    if (correction && correction->has_failed)
      {
        log.warn(std::string("the residual cannot be trusted: ") +
                 multigrid_failure);
        if (status == Convergence::Status::converged)
          status = Convergence::Status::stagnated;
      }
    if (checkpoints != nullptr && status == Convergence::Status::sweep_limit)
      checkpoints->save(transport, x, stepper.convergence);

    return {std::move(stepper.observation),
            stepper.convergence,
            correction ? correction->most_trace_iterations : 0,
            setup_seconds,
            stepper.sweep_seconds,
            stepper.synthetic_seconds};
  }
} // namespace PhononGSIS::detail
