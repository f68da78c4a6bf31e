// The parts that set two ways of doing the same runs side by side.

#include "benchmark.h"
#include "support/text.h"

#include <iostream>
#include <limits>

namespace PhononGSIS::Benchmark
{
  namespace
  {
    struct TimedCase
    {
      std::string  title, file;
      Settings     settings;
      unsigned int n_ranks = 1;
    };

    const Settings cube = {"Dimension=3",
                           "Mesh/Length=1 um",
                           "Mesh/Cell type=tensor",
                           "Mesh/Cells=12",
                           "Mesh/Grading=0",
                           "Output/Probes=",
                           "Boundaries/Periodic=",
                           "Boundaries/Diffuse=bottom, top, back, front",
                           "Discretization/Degree=1",
                           "Discretization/Directions=8",
                           "Discretization/Polar levels=2"};

    const std::vector<TimedCase> cases = {
      {"Case D", "paper_d", {}},
      {"Case D on 7938 triangles", "paper_d", {"Mesh/Cells=63, 63"}},
      {"  on two threads", "paper_d", {"Mesh/Cells=63, 63", "--threads=2"}},
      {"  on two ranks", "paper_d", {"Mesh/Cells=63, 63"}, 2},
      {"Case D on 1600 quadrilaterals",
       "paper_d",
       {"Mesh/Cells=40, 40",
        "Mesh/Cell type=tensor",
        "Discretization/Degree=2"}},
      {"A periodic cell from a Gmsh file", released + "porous_membrane", {}},
      {"A film on 1728 hexahedra", "film_cross_plane", cube},
      {"The fin, on tetrahedra",
       released + "transistor_fin",
       {"Discretization/Degree=1"}}};

    /**
     * The least time and memory of each of two runs. They take turns, so that a
     * busy moment cannot fall on one alone.
     */
    std::array<Cost, 2>
    best_in_turns(const unsigned int                         n_turns,
                  const std::function<Cost(bool is_second)> &run)
    {
      const double        most = std::numeric_limits<double>::max();
      std::array<Cost, 2> best = {{{most, most}, {most, most}}};
      for (unsigned int turn = 0; turn < 2 * n_turns; ++turn)
        {
          const auto [seconds, bytes] = run(turn % 2 == 1);
          best[turn % 2] = {std::min(best[turn % 2].seconds, seconds),
                            std::min(best[turn % 2].bytes, bytes)};
        }
      return best;
    }
  } // namespace

  void
  measure_trace_solvers()
  {
    for (const TimedCase &one : cases)
      {
        const auto [own, amesos] = best_in_turns(1, [&](const bool is_amesos) {
          Settings settings = one.settings;
          settings.push_back(detail::concat("Solver/Trace solver=",
                                            is_amesos ? "trilinos" : "direct"));
          return run_case(one.file, settings, one.n_ranks);
        });
        report(one.title + ": Amesos against ours",
               amesos.seconds / own.seconds,
               "times the process's time");
      }
  }

  void
  measure_baseline(const std::filesystem::path &binary)
  {
    if (binary.empty())
      {
        std::cout << "Give --baseline BINARY to compare with another build.\n";
        return;
      }
    for (const TimedCase &one : cases)
      {
        const auto [ours, other] = best_in_turns(3, [&](const bool is_other) {
          return run_case(one.file,
                          one.settings,
                          one.n_ranks,
                          is_other ? binary.c_str() : PHONON_GSIS_PROGRAM);
        });
        report_at_most(one.title + ": time against the baseline",
                       ours.seconds / other.seconds,
                       1.1);
        report_at_most("    memory", ours.bytes / other.bytes, 1.1);
      }
  }
} // namespace PhononGSIS::Benchmark
