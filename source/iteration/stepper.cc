#include "base/text.h"
#include "iteration/stepper.h"

#include <iomanip>

namespace PhononGSIS::detail
{
  Stepper::Stepper(SweepMap                  &map,
                   const SyntheticCorrection *correction,
                   const bool                 by_branch,
                   Log                       &log)
    : norm_factors(map.norm_factors())
    , map(map)
    , correction(correction)
    , by_branch(by_branch)
    , log(log)
  {}

  void
  Stepper::driven(const State &x, State &step, const bool may_be_last)
  {
    const Stopwatch watch;
    observation = map.residual(x, step, by_branch && may_be_last);
    sweep_seconds += watch.seconds();
    correct(step);
  }

  void
  Stepper::homogeneous(const State &x, State &step)
  {
    const Stopwatch watch;
    map.homogeneous_residual(x, step);
    sweep_seconds += watch.seconds();
    correct(step);
  }

  void
  Stepper::correct(State &r)
  {
    if (correction == nullptr)
      return;
    const Stopwatch watch;
    correction->apply(r);
    synthetic_seconds += watch.seconds();
  }

  double
  Stepper::norm(const State &x) const
  {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      sum += std::pow(norm_factors[i] * x[i], 2);
    return std::sqrt(sum);
  }

  void
  Stepper::record(const double residual)
  {
    convergence.history.push_back({residual, clock.seconds()});

    // Every sweep up to 100, then every tenth up to 1000, and so on.
    unsigned int interval = 1;
    while (n_sweeps() > 100 * interval)
      interval *= 10;
    if (n_sweeps() == 1)
      log.print("\n    sweep    residual");
    if (n_sweeps() % interval == 0)
      log.print(concat(std::setw(9),
                       n_sweeps(),
                       std::setw(12),
                       std::scientific,
                       std::setprecision(2),
                       residual));
  }
} // namespace PhononGSIS::detail
