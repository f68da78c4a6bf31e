#include "solvers/stepper.h"
#include "support/krylov.h"

#include <algorithm>
#include <deque>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    /** A driven sweep from some state, and what the correction makes of it. */
    struct Start
    {
      /** The residual r, which only flexible GMRES keeps, and P r. */
      State r, step;

      /** The flows of the sweep, and what the correction adds to them. */
      PartFlows flows, flow_correction;
    };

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
      Search(Stepper &stepper, Start start)
        : stepper(stepper)
        , is_flexible(stepper.is_inexact())
        , cycle(stepper.ranks,
                scaled(std::move(is_flexible ? start.r : start.step), 1),
                stepper.layout.n_parts)
        , first_flows(std::move(start.flows))
      {
        if (is_flexible)
          {
            for (double &value : start.step)
              value /= cycle.residual();
            corrected_residual = directions.emplace_back(std::move(start.step));
            flow_correction.add(1 / cycle.residual(), start.flow_correction);
          }
        else
          first_flows.add(1, start.flow_correction);
        note_iterate();
      }

      void
      advance()
      {
        State      image;
        PartFlows &flows = direction_flows.emplace_back(stepper.homogeneous(
          is_flexible ? directions.back() : unscaled(cycle.direction()),
          image));
        if (!is_flexible)
          flows.add(1, stepper.correct(image));
        cycle.extend(scaled(std::move(image), -1));
        if (is_flexible)
          correct_next_direction();
        note_iterate();
      }

      /** The norm of P times the residual. */
      double
      residual() const
      {
        return recent.back().residual;
      }

      /**
       * The relative error of the reported values. The latest iterate is far
       * better than those a few steps before, so their distance from it is
       * their error, and the residuals tell how much of that is left.
       */
      double
      error(const State &x) const
      {
        const Iterate      &last   = recent.back();
        std::vector<double> theta  = theta_change(last.factors);
        const StateLayout  &layout = stepper.layout;
        for (std::size_t i = 0; i < theta.size(); ++i)
          theta[i] += x[layout.start(i / layout.n_dofs) + i % layout.n_dofs];

        double largest = 0;
        for (auto other = recent.begin(); other + 1 != recent.end(); ++other)
          {
            std::vector<Complex> factors = last.factors;
            for (std::size_t j = 0; j < other->factors.size(); ++j)
              factors[j] -= other->factors[j];
            const double distance = std::max(
              stepper.gauge.relative_change(last.flows, other->flows, theta),
              stepper.gauge.relative_change(theta, theta_change(factors)));

            // A residual that falls abruptly has lost one kind of error and
            // kept another, which may matter more. So only a tenfold gain a
            // step is believed.
            const double gain =
              std::max(last.residual / other->residual,
                       std::pow(0.1, recent.end() - 1 - other));
            largest = std::max(largest, distance * gain);
          }
        return stepper.agreed(largest);
      }

      State
      improved(const State &x) const
      {
        State result = change(cycle.factors(), stepper.layout.start(1));
        std::transform(
          x.begin(), x.end(), result.begin(), result.begin(), std::plus<>());
        return result;
      }

    private:
      /** The best state after some step, by its factors in the directions. */
      struct Iterate
      {
        std::vector<Complex> factors;
        double               residual;
        PartFlows            flows;
      };

      void
      correct_next_direction()
      {
        State &next = directions.emplace_back(unscaled(cycle.direction()));
        const auto [cosine, sine] = cycle.last_rotation();

        PartFlows rotated;
        rotated.add(cosine, stepper.correct(next));
        rotated.add(-sine, flow_correction);
        flow_correction = rotated;
        for (std::size_t i = 0; i < next.size(); ++i)
          corrected_residual[i] =
            cosine.real() * next[i] - sine * corrected_residual[i];
      }

      void
      note_iterate()
      {
        const std::size_t most_kept = 4;
        if (recent.size() == most_kept)
          recent.pop_front();

        Iterate now{cycle.factors(), cycle.residual(), first_flows};
        for (std::size_t j = 0; j < now.factors.size(); ++j)
          now.flows.add(now.factors[j], direction_flows[j]);
        if (is_flexible)
          {
            now.residual *= stepper.norm(corrected_residual);
            now.flows.add(cycle.signed_residual(), flow_correction);
          }
        recent.push_back(std::move(now));
      }

      /** The first @p size entries of each part of a combination of the directions. */
      State
      change(const std::vector<Complex> &factors, const std::size_t size) const
      {
        const unsigned int n_parts = stepper.layout.n_parts;
        return is_flexible ?
                 combination(factors, directions, size, n_parts) :
                 unscaled(combination(factors, cycle.basis(), size, n_parts));
      }

      std::vector<double>
      theta_change(const std::vector<Complex> &factors) const
      {
        return change(factors, stepper.layout.n_dofs);
      }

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
        const std::size_t size = v.size() / stepper.layout.n_parts;
        for (std::size_t first = 0; first < v.size(); first += size)
          for (std::size_t i = 0; i < size; ++i)
            v[first + i] /= stepper.norm_factors[i];
        return v;
      }

      Stepper   &stepper;
      const bool is_flexible;
      GmresCycle cycle;

      /** The flows at the start, and what each direction adds to them. */
      PartFlows              first_flows;
      std::vector<PartFlows> direction_flows;

      std::deque<Iterate> recent;

      /**
       * For the flexible form: P times each Krylov vector; P times the
       * residual's direction; and what that adds to the flows.
       */
      std::vector<State> directions;
      State              corrected_residual;
      PartFlows          flow_correction;
    };

    /**
     * Restarted GMRES. Each cycle is followed by a driven sweep. That gives the
     * output fields, and the true residual, so that GMRES's own estimate is
     * never taken on trust.
     */
    class Gmres
    {
    public:
      Gmres(Stepper &stepper, const SolverSettings &settings)
        : stepper(stepper)
        , settings(settings)
      {}

      void
      solve(const unsigned int restart, State &x)
      {
        Convergence &convergence = stepper.convergence;

        // A resumed run measures against the same first residual, that of zero.
        if (stepper.n_sweeps() > 0)
          {
            first_norm = stepper.norm(start_from(State(x.size()), false).step);
            stepper.record(convergence.history.back().residual);
          }

        while (true)
          {
            Start        start = start_from(x, true);
            const double norm  = stepper.norm(start.step);
            if (stepper.n_sweeps() == 0)
              first_norm =
                stepper.least_norm ? norm_of_solution(x, start.step) : norm;
            const double residual =
              norm == 0 ? 0 : stepper.agreed(norm / first_norm);
            stepper.record(residual);
            convergence.estimated_error =
              norm == 0 ? 0 : std::max(error, residual);

            const std::optional<Status> status = verdict(residual);
            if (status == Status::stagnated &&
                std::exchange(may_step_plainly, false))
              {
                // Flexible GMRES minimizes r itself. At millions of free paths
                // a good step raises that at first, so it must be forced.
                std::transform(x.begin(),
                               x.end(),
                               start.step.begin(),
                               x.begin(),
                               std::plus<>());
                previous = infinity;
                continue;
              }
            if (status)
              {
                convergence.status = *status;
                return;
              }
            previous = residual;
            run_cycle(
              Search(stepper, std::move(start)),
              std::min(restart,
                       settings.maximum_sweeps - stepper.n_sweeps() - 1),
              x);
          }
      }

    private:
      using Status = Convergence::Status;

      double
      norm_of_solution(State x, const State &step) const
      {
        add_scaled(1, step, x);
        return std::max(
          {stepper.norm(x), *stepper.least_norm, 1e-3 * stepper.norm(step)});
      }

      Start
      start_from(const State &x, const bool may_be_last)
      {
        Start start;
        stepper.driven(x, start.step, may_be_last);
        start.flows = stepper.flows();
        if (stepper.is_inexact())
          start.r = start.step;
        start.flow_correction = stepper.correct_driven(start.step);
        return start;
      }

      bool
      is_accurate() const
      {
        return error <= error_allowance * settings.tolerance;
      }

      /** How the iteration ends after a true @p residual, if it does. */
      std::optional<Status>
      verdict(const double residual) const
      {
        // Rounding can keep the true residual from following the estimate down.
        // Up to 1e-9 that passes, and the run warns of it.
        const bool is_at_floor =
          expected <= settings.tolerance && settings.tolerance >= 1e-14 &&
          residual <= std::min(stepper.convergence.rounding_floor, 1e-9);
        const bool is_small = residual <= settings.tolerance || is_at_floor;
        const bool is_stuck = residual > 0.9 * previous;
        // Where rounding stops all progress, the results must still be of some
        // use.
        const bool is_best_possible =
          (is_stuck || residual > settings.tolerance) &&
          error <= std::max(1e-5, 100 * settings.tolerance);
        if (is_small && (is_accurate() || residual == 0 || is_best_possible))
          return Status::converged;
        if (!std::isfinite(residual))
          return Status::diverged;
        if (was_interrupted)
          return Status::interrupted;
        if (stepper.n_sweeps() + 2 > settings.maximum_sweeps)
          return Status::sweep_limit;
        return is_stuck ? std::optional(Status::stagnated) : std::nullopt;
      }

      void
      run_cycle(Search search, const unsigned int most_sweeps, State &x)
      {
        // A cycle that is only to finish off must still make clear progress.
        const double lowest = 1e-13 * previous;
        const double target =
          std::clamp(settings.tolerance, lowest, 0.5 * previous);

        bool is_done = false;
        for (unsigned int n = 1; !is_done; ++n)
          {
            search.advance();
            expected = stepper.agreed(search.residual() / first_norm);
            stepper.record(expected);
            was_interrupted = stepper.pause([&] { return search.improved(x); });

            is_done = was_interrupted || n == most_sweeps ||
                      expected <= lowest || expected == infinity;
            if (is_done || expected <= target)
              {
                error   = expected == 0 || !stepper.gauges_results ?
                            0 :
                            search.error(x);
                is_done = is_done || is_accurate();
              }
          }
        x = search.improved(x);
      }

      Stepper              &stepper;
      const SolverSettings &settings;

      /** The norm that all residuals are relative to. */
      double first_norm = 0;

      /** The true residual before the last cycle, and its own at its end. */
      double previous = infinity, expected = 1;

      /** The relative error of the results at the end of the last cycle. */
      double error = stepper.gauges_results ? infinity : 0;

      bool was_interrupted  = false;
      bool may_step_plainly = stepper.is_inexact();
    };
  } // namespace

  void
  gmres(Stepper              &stepper,
        const SolverSettings &settings,
        const unsigned int    restart,
        State                &x)
  {
    Gmres(stepper, settings).solve(restart, x);
  }
} // namespace PhononGSIS::detail
