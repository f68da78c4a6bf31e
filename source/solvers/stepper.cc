#include "solvers/stepper.h"
#include "support/interruption.h"
#include "support/text.h"

#include <iomanip>
#include <utility>

namespace PhononGSIS::detail
{
  Stepper::Stepper(TransportOperator   &transport,
                   SyntheticCorrection *correction,
                   const Walls         &walls,
                   const bool           by_branch,
                   Checkpoints         *checkpoints,
                   Log                 &log)
    : ranks(transport.phase_space.grid.ranks)
    , layout(transport.layout)
    , norm_factors(transport.norm_factors())
    , gauge(transport, walls)
    , transport(transport)
    , correction(correction)
    , by_branch(by_branch)
    , checkpoints(checkpoints)
    , log(log)
  {
    // The energy that collisions exchange exceeds the heat flow by the size in
    // free paths, and so does its rounding error.
    double free_paths = 0;
    for (const Medium &medium : transport.phase_space.media)
      free_paths = std::max(free_paths,
                            (medium.resistive_weight + medium.normal_weight) /
                              medium.total_flux);
    convergence.rounding_floor = machine_epsilon * (100 + free_paths);
  }

  void
  Stepper::driven(const State &x, State &r, const bool may_be_last)
  {
    const Stopwatch watch;
    observations = transport.residual(x, r, by_branch && may_be_last);
    sweep_seconds += watch.seconds();
  }

  PartFlows
  Stepper::flows() const
  {
    PartFlows all;
    for (const Observation &part : observations)
      all.push_back(part.flows);
    return all;
  }

  PartFlows
  Stepper::correct_driven(State &r)
  {
    PartFlows added = correct(r);
    for (std::size_t part = 0; part < added.size(); ++part)
      observations[part].flows.add(1, added[part]);
    return added;
  }

  PartFlows
  Stepper::homogeneous(const State &x, State &r)
  {
    const Stopwatch watch;
    PartFlows       flows = transport.homogeneous_residual(x, r);
    sweep_seconds += watch.seconds();
    return flows;
  }

  PartFlows
  Stepper::correct(State &r)
  {
    if (correction == nullptr)
      return PartFlows(layout.n_parts);
    const Stopwatch watch;
    PartFlows       flows = correction->apply(r);
    synthetic_seconds += watch.seconds();
    return flows;
  }

  double
  Stepper::norm(const State &x) const
  {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      sum += std::pow(norm_factors[i] * x[i], 2);
    return agreed(std::sqrt(ranks.sum(sum)));
  }

  double
  Stepper::agreed(const double value) const
  {
    return transport.phase_space.order.shares.groups.max(
      std::isnan(value) ? infinity : value);
  }

  bool
  Stepper::pause(const std::function<State()> &current)
  {
    if (checkpoints == nullptr)
      return false;
    const bool must_stop = agreed(ranks.any(is_interrupted()) ? 1 : 0) > 0;
    if (must_stop || checkpoints->is_due())
      checkpoints->save(transport, current(), convergence);
    return must_stop;
  }

  void
  Stepper::record(const double residual)
  {
    convergence.history.push_back({residual, clock.seconds()});

    // Every sweep up to 100, then every tenth up to 1000, and so on.
    unsigned int interval = 1;
    while (n_sweeps() > 100 * interval)
      interval *= 10;
    if (!std::exchange(has_printed, true))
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
