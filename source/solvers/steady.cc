#include "acceleration/periodic_loops.h"
#include "acceleration/synthetic_law.h"
#include "acceleration/wall_diffusion.h"
#include "solvers/steady.h"
#include "solvers/stepper.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** Source iteration needs a correction that makes no error grow. */
    std::unique_ptr<SyntheticCorrection>
    safe_correction(const DiscretizedProblem &p,
                    const TransportOperator  &transport)
    {
      return std::make_unique<SyntheticCorrection>(
        transport,
        p.walls,
        p.floating,
        ClosureCoefficients(p.problem.solver.closure, p.medium),
        p.plan.trace_solver,
        p.resources.cache);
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
      auto correction = std::make_unique<SyntheticCorrection>(
        transport,
        p.walls,
        p.floating,
        ClosureCoefficients(p.problem.solver.closure,
                            p.medium,
                            mean_chord(p.phase_space, p.walls)),
        p.plan.trace_solver,
        p.resources.cache);
      correction->long_flights.push_back(std::make_unique<WallDiffusion>(
        transport, p.walls, p.plan.trace_solver, p.plan.spare_systems));
      if (PeriodicLoops::are_worthwhile(p.phase_space))
        correction->long_flights.push_back(
          std::make_unique<PeriodicLoops>(p.phase_space, p.walls));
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
