#include "base/stopwatch.h"
#include "base/text.h"
#include "benchmark.h"

#include <iostream>
#include <limits>

namespace PhononGSIS::Benchmark
{
  using namespace detail;

  double
  best_seconds(const unsigned int           repetitions,
               const std::function<void()> &work)
  {
    double best = std::numeric_limits<double>::infinity();
    for (unsigned int i = 0; i < repetitions; ++i)
      {
        const Stopwatch watch;
        work();
        best = std::min(best, watch.seconds());
      }
    return best;
  }

  void
  report(const std::string &what, const double value, const std::string &unit)
  {
    std::cout << left_aligned(what, 58)
              << right_aligned(rounded(value, value < 1000 ? 3 : 4), 10) << "  "
              << unit << std::endl;
  }

  void
  report_at_most(const std::string &what,
                 const double       value,
                 const double       target)
  {
    report(what,
           value,
           concat("at most ", target, value <= target ? "" : ": MISSED"));
  }

  void
  report_at_least(const std::string &what,
                  const double       value,
                  const double       target)
  {
    report(what,
           value,
           concat("at least ", target, value >= target ? "" : ": MISSED"));
  }
} // namespace PhononGSIS::Benchmark

int
main()
{
  PhononGSIS::Benchmark::run_sweep_part();
}
