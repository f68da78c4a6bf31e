#include "base/krylov.h"
#include "iteration/stepper.h"

#include <algorithm>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * An iterative trace solver makes P vary a little from sweep to sweep. A
     * Krylov vector's error counts in proportion to the residual that is left,
     * so the accuracy can relax as that falls: Simoncini and Szyld, SIAM J.
     * Sci. Comput. 25, 454 (2003).
     */
    double
    needed_accuracy(const double residual, const double target)
    {
      return std::clamp(0.05 * target / residual, 1e-11, 1e-3);
    }

    /**
     * One cycle: improve @p x, whose preconditioned residual is @p step. It
     * works in variables whose Euclidean norm is a mean temperature. Returns
     * whether the run was interrupted.
     */
    bool
    run_cycle(Stepper           &stepper,
              State              step,
              const double       first_norm,
              const double       target,
              const unsigned int most_sweeps,
              State             &x)
    {
      const State &factors = stepper.norm_factors;
      for (std::size_t i = 0; i < x.size(); ++i)
        step[i] *= factors[i] / first_norm;

      GmresCycle cycle(stepper.ranks, std::move(step));
      const auto improved = [&] {
        State result = cycle.solution();
        for (std::size_t i = 0; i < x.size(); ++i)
          result[i] = x[i] + result[i] / factors[i] * first_norm;
        return result;
      };

      State trial(x.size());
      bool  must_stop = false;
      for (double residual = stepper.agreed(cycle.residual());
           !must_stop && residual > target && residual < infinity &&
           cycle.n_steps() < most_sweeps;)
        {
          for (std::size_t i = 0; i < x.size(); ++i)
            trial[i] = cycle.direction()[i] / factors[i];
          State image;
          stepper.homogeneous(trial, image, needed_accuracy(residual, target));
          for (std::size_t i = 0; i < x.size(); ++i)
            image[i] *= -factors[i];
          cycle.extend(std::move(image));
          stepper.record(residual = stepper.agreed(cycle.residual()));
          must_stop = stepper.pause(improved);
        }
      x = improved();
      return must_stop;
    }
  } // namespace

  // Each cycle is followed by a driven sweep. That gives the output fields, and
  // the true residual, so that GMRES's own estimate is never taken on trust.
  void
  gmres(Stepper              &stepper,
        const SolverSettings &settings,
        const unsigned int    restart,
        State                &x)
  {
    using Status = Convergence::Status;
    State  step;
    double first_norm = 0, expected = 1;
    bool   was_interrupted = false;

    // A resumed run measures against the same first residual, that of zero.
    if (stepper.n_sweeps() > 0)
      {
        stepper.driven(State(x.size()), step, 1e-3, false);
        first_norm = stepper.norm(step);
        stepper.record(stepper.convergence.history.back().residual);
      }
    for (double previous = infinity;;)
      {
        stepper.driven(
          x, step, needed_accuracy(expected, settings.tolerance), true);
        const double norm = stepper.norm(step);
        first_norm        = stepper.n_sweeps() == 0 ? norm : first_norm;
        const double residual =
          norm == 0 ? 0 : stepper.agreed(norm / first_norm);
        stepper.record(residual);

        std::optional<Status> status;
        // Rounding can keep the true residual from following the estimate down.
        const bool is_at_floor = expected <= settings.tolerance &&
                                 settings.tolerance >= 1e-14 &&
                                 residual <= stepper.rounding_floor();
        if (residual <= settings.tolerance || is_at_floor)
          status = Status::converged;
        else if (!std::isfinite(residual))
          status = Status::diverged;
        else if (was_interrupted)
          status = Status::interrupted;
        else if (stepper.n_sweeps() + 2 > settings.maximum_sweeps)
          status = Status::sweep_limit;
        else if (residual > 0.9 * previous)
          status = Status::stagnated;
        if (status)
          {
            stepper.convergence.status = *status;
            return;
          }

        // A cycle that is only to finish off must still make clear progress.
        const double target =
          std::clamp(settings.tolerance, 1e-13 * residual, 0.5 * residual);
        was_interrupted = run_cycle(
          stepper,
          std::exchange(step, {}),
          first_norm,
          target,
          std::min(restart, settings.maximum_sweeps - stepper.n_sweeps() - 1),
          x);
        previous = residual;
        expected = stepper.convergence.history.back().residual;
      }
  }
} // namespace PhononGSIS::detail
