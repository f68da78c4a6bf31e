#include "base/krylov.h"
#include "iteration/stepper.h"

#include <algorithm>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * One cycle's search for the change in x, in variables whose Euclidean norm
     * is a mean temperature.
     *
     * With an exact P this is GMRES on P (I - G). An iterative trace solver
     * makes P vary, and then it is flexible GMRES on (I - G) P: Saad, SIAM J.
     * Sci. Comput. 14, 461 (1993). Both report the norm of P times the
     * residual.
     */
    class Search
    {
    public:
      /** From the residual @p r, which only the flexible form needs, and @p
       * step = P r. */
      Search(Stepper &stepper, State r, State step)
        : stepper(stepper)
        , is_flexible(stepper.is_inexact())
        , cycle(stepper.ranks, scaled(std::move(is_flexible ? r : step), 1))
      {
        if (!is_flexible)
          return;
        for (double &value : step)
          value /= cycle.residual();
        corrected_residual = directions.emplace_back(std::move(step));
      }

      void
      advance()
      {
        State image;
        stepper.homogeneous(
          is_flexible ? directions.back() : unscaled(cycle.direction()), image);
        if (!is_flexible)
          stepper.correct(image);
        cycle.extend(scaled(std::move(image), -1));
        if (!is_flexible)
          return;

        State &next = directions.emplace_back(unscaled(cycle.direction()));
        stepper.correct(next);
        const auto [cosine, sine] = cycle.last_rotation();
        for (std::size_t i = 0; i < next.size(); ++i)
          corrected_residual[i] =
            cosine * next[i] - sine * corrected_residual[i];
      }

      double
      residual() const
      {
        return cycle.residual() *
               (is_flexible ? stepper.norm(corrected_residual) : 1);
      }

      State
      improved(const State &x) const
      {
        State result =
          is_flexible ? cycle.solution(directions) : unscaled(cycle.solution());
        std::transform(
          x.begin(), x.end(), result.begin(), result.begin(), std::plus<>());
        return result;
      }

    private:
      State
      scaled(State v, const double sign) const
      {
        for (std::size_t i = 0; i < v.size(); ++i)
          v[i] *= sign * stepper.norm_factors[i];
        return v;
      }

      State
      unscaled(State v) const
      {
        for (std::size_t i = 0; i < v.size(); ++i)
          v[i] /= stepper.norm_factors[i];
        return v;
      }

      Stepper   &stepper;
      const bool is_flexible;
      GmresCycle cycle;

      /** For the flexible form: P times each Krylov vector, and times the
       * residual's direction. */
      std::vector<State> directions;
      State              corrected_residual;
    };

    /** Improve @p x. Returns whether the run was interrupted. */
    bool
    run_cycle(Stepper           &stepper,
              Search             search,
              const double       first_norm,
              const double       target,
              const unsigned int most_sweeps,
              State             &x)
    {
      bool must_stop = false;
      for (unsigned int n = 0; n < most_sweeps && !must_stop; ++n)
        {
          search.advance();
          const double residual =
            stepper.agreed(search.residual() / first_norm);
          stepper.record(residual);
          must_stop = stepper.pause([&] { return search.improved(x); });
          if (residual <= target || residual == infinity)
            break;
        }
      x = search.improved(x);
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
    State      r, step;
    const auto find_step = [&](const State &from, const bool may_be_last) {
      stepper.driven(from, step, may_be_last);
      r = stepper.is_inexact() ? step : State();
      stepper.correct(step);
      return stepper.norm(step);
    };
    double first_norm = 0, expected = 1;
    bool   was_interrupted = false;

    // A resumed run measures against the same first residual, that of zero.
    if (stepper.n_sweeps() > 0)
      {
        first_norm = find_step(State(x.size()), false);
        stepper.record(stepper.convergence.history.back().residual);
      }
    for (double previous = infinity;;)
      {
        const double norm = find_step(x, true);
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
          Search(stepper, std::exchange(r, {}), std::exchange(step, {})),
          first_norm,
          target,
          std::min(restart, settings.maximum_sweeps - stepper.n_sweeps() - 1),
          x);
        previous = residual;
        expected = stepper.convergence.history.back().residual;
      }
  }
} // namespace PhononGSIS::detail
