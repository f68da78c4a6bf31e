// How a sweep uses its threads.

#include <phonon_gsis/base/runtime.h>

#include "benchmark.h"
#include "solvers/discretized_problem.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS::Benchmark
{
  using namespace detail;

  namespace
  {
    /** In turns, so that a busy moment of the machine cannot fall on one alone. */
    void
    report_gain_of_two_threads(const std::string &what, const Problem &problem)
    {
      std::array<double, 5> gains = {};
      for (double &gain : gains)
        {
          set_thread_count(1);
          gain = seconds_per_solve(problem);
          set_thread_count(2);
          gain /= seconds_per_solve(problem);
        }
      std::sort(gains.begin(), gains.end());
      report_at_least("Two threads against one, " + what, gains[2], 1.8);
      report("  the least of five turns", gains[0]);
    }
  } // namespace

  void
  measure_threads()
  {
    report_gain_of_two_threads("48 directions", cavity(3));

    Problem square = cavity(3);
    square.mesh    = make_mesh(Box{2, {1e-6, 1e-6}, {{64, 64, 1}}});
    square.boundaries.walls.pop_back();
    square.angles.directions = 4;
    report_gain_of_two_threads("4 directions", square);

    set_thread_count(64);
    for (const unsigned int n_directions : {4, 16, 48})
      {
        square.angles.directions = n_directions;
        report(concat("Work over longest path, 64 threads, ",
                      n_directions,
                      " directions"),
               DiscretizedProblem(square).order.stages[0].graph.parallelism());
      }
  }
} // namespace PhononGSIS::Benchmark
