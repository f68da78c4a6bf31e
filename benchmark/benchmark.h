#pragma once

#include <functional>
#include <string>

namespace PhononGSIS::Benchmark
{
  /** The floating-point operations per second of one core at its best. */
  double
  peak_rate();

  /** The shortest of several timings, which is the one least disturbed. */
  double
  best_seconds(unsigned int repetitions, const std::function<void()> &work);

  /** Print a figure. With a target, print that too and whether it is met. */
  void
  report(const std::string &what, double value, const std::string &unit = "");
  void
  report_at_most(const std::string &what, double value, double target);
  void
  report_at_least(const std::string &what, double value, double target);

  void
  run_sweep_part();
} // namespace PhononGSIS::Benchmark
