#include "solvers/preconditioner.h"
#include "solvers/steady.h"
#include "solvers/stepper.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** The solution at the latest point of a study over the frequency. */
    struct LatestWave
    {
      mutable std::shared_ptr<const Guess> guess;
    };
  } // namespace

  SteadySolution
  solve_steady(const DiscretizedProblem     &p,
               Checkpoints                  *checkpoints,
               std::shared_ptr<const Guess> *guess,
               Log                          &log)
  {
    const Stopwatch       clock;
    const SolverSettings &settings = p.problem.solver;

    // One sweep is the map x -> G x + b. A wave adds i omega f to the equation,
    // and makes x complex.
    const bool        is_wave   = !p.regime.is_steady();
    TransportOperator transport = p.transport_operator(is_wave ? 2 : 1);
    transport.rate              = p.wave_rate();

    // The synthetic equations turn its residual r into the better step P r.
    const std::unique_ptr<SyntheticCorrection> correction =
      Preconditioners(p).make(transport);
    Stepper      stepper(transport,
                    correction.get(),
                    p.walls,
                    p.problem.flux_by_branch,
                    checkpoints,
                    log);
    const double setup_seconds = clock.seconds();

    const auto                         latest = !is_wave ?
                                                  nullptr :
                                                  p.resources.cache.get<LatestWave>(
                            Fingerprint() << p.grid.serial_number,
                            [] { return std::make_shared<const LatestWave>(); },
                            p.resources.ranks);
    const std::shared_ptr<const Guess> start  = guess != nullptr && *guess ?
                                                  *guess :
                                                latest ? latest->guess :
                                                         nullptr;
    State                              x =
      start ? start->state_for(p, transport) : State(transport.layout.size());
    if (start)
      stepper.least_norm = 0;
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
    const auto solution =
      std::make_shared<const Guess>(p, transport, std::move(x));
    if (guess != nullptr)
      *guess = solution;
    if (latest)
      latest->guess =
        status == Convergence::Status::converged ? solution : nullptr;

    return {std::move(stepper.observations),
            stepper.convergence,
            correction ? correction->most_trace_iterations : 0,
            setup_seconds,
            stepper.sweep_seconds,
            stepper.synthetic_seconds};
  }
} // namespace PhononGSIS::detail
