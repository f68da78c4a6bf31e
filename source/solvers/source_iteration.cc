#include "solvers/stepper.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** The relative L2 change of a field; none where it is only rounding. */
    double
    relative_change(const Communicator        &ranks,
                    const std::vector<double> &now,
                    const std::vector<double> &before,
                    const double               noise)
    {
      double change = 0, size = 0;
      for (std::size_t i = 0; i < now.size(); ++i)
        {
          change += std::pow(now[i] - (before.empty() ? 0 : before[i]), 2);
          size += now[i] * now[i];
        }
      change = ranks.sum(change);
      size   = ranks.sum(size);
      return change <= noise * noise && size <= noise * noise ?
               0 :
               std::sqrt(change / std::max(size, change));
    }

    /** The paper's stopping measure: the larger change of T - T0 and of q. */
    double
    change_between(const Communicator &ranks,
                   const Observation  &now,
                   const Observation  &before,
                   const double        noise)
    {
      return std::max(
        relative_change(ranks, now.theta, before.theta, noise),
        relative_change(ranks, now.heat_flux, before.heat_flux, noise));
    }

    /**
     * What is still to come if the changes go on shrinking at their recent
     * rate.
     */
    double
    remaining_error(const std::vector<Convergence::Sweep> &history)
    {
      const std::size_t span =
        std::min<std::size_t>(history.size() - 1, 4 + history.size() / 20);
      const double last = history.back().residual;
      if (last < 100 * machine_epsilon || span == 0)
        return last;
      const double rate =
        std::pow(last / history[history.size() - 1 - span].residual, 1. / span);
      return rate < 1 ? last * rate / (1 - rate) : infinity;
    }

    /** Tells from the sizes of the steps when going on is hopeless. */
    class Watchdog
    {
    public:
      std::optional<Convergence::Status>
      judge(const double step_size)
      {
        ++sweep;
        // Among rounding errors, a new low is mere chance.
        first = sweep == 1 ? step_size : first;
        if (step_size < (step_size < 1e-12 * first ? 0.5 : 1) * smallest)
          {
            smallest   = step_size;
            best_sweep = sweep;
          }
        if (!std::isfinite(step_size) || step_size > 1e6 * smallest)
          return Convergence::Status::diverged;
        if (sweep > 2 * best_sweep + 200)
          return Convergence::Status::stagnated;
        return std::nullopt;
      }

    private:
      double       first = 0, smallest = infinity;
      unsigned int sweep = 0, best_sweep = 0;
    };
  } // namespace

  void
  source_iteration(Stepper &stepper, const SolverSettings &settings, State &x)
  {
    // A small change is no small error: the two differ by 1 / (1 - rate). The
    // corrected iteration goes on until they are within the factor of a rate of
    // 0.96. The plain one keeps the paper's rule, which its counts rest on, but
    // far too slow an iteration must not pass for a converged one.
    const double allowed_error = settings.scheme == Scheme::cis ?
                                   std::max(1e-2, 10 * settings.tolerance) :
                                   25 * settings.tolerance;

    Convergence                       &convergence = stepper.convergence;
    std::optional<Convergence::Status> status;
    Watchdog                           watchdog;
    State                              step;
    stepper.observations.resize(1);
    while (true)
      {
        const bool is_last =
          status || stepper.n_sweeps() + 1 >= settings.maximum_sweeps;
        const Observation before = std::move(stepper.observations[0]);
        stepper.driven(x, step, is_last);
        stepper.correct_driven(step);
        const double change = stepper.agreed(
          change_between(stepper.ranks,
                         stepper.observations[0],
                         before,
                         100 * machine_epsilon * stepper.norm(x)));
        stepper.record(change);

        if (!status)
          {
            // The flows shrink their errors at the rate of the fields, but may
            // start from larger ones.
            const double flow_change =
              before.theta.empty() ?
                change :
                stepper.agreed(stepper.gauge.relative_change(
                  stepper.flows(), {before.flows}, before.theta));
            convergence.estimated_error =
              remaining_error(convergence.history) *
              (change > 0 ? std::max(flow_change / change, 1.) : 1);
            status = watchdog.judge(stepper.norm(step));
            const bool has_moved =
              !before.theta.empty() || stepper.norm(step) == 0;
            if (!status && has_moved && change < settings.tolerance &&
                (convergence.estimated_error < allowed_error ||
                 change < std::min(convergence.rounding_floor, 1e-13)))
              status = Convergence::Status::converged;
          }
        if (is_last)
          break;
        for (std::size_t i = 0; i < x.size(); ++i)
          x[i] += step[i];
        if (!status && stepper.pause([&] { return x; }))
          status = Convergence::Status::interrupted;
      }
    convergence.status = status.value_or(Convergence::Status::sweep_limit);
  }
} // namespace PhononGSIS::detail
