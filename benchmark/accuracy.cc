// The cost of the error estimate; and that of Discretization/Accuracy, against
// resolutions that were found with the answer in hand.

#include "benchmark.h"
#include "support/text.h"

#include <cmath>
#include <iostream>
#include <optional>

namespace PhononGSIS::Benchmark
{
  using detail::concat;

  namespace
  {
    /** A ladder lists settings from the cheapest on. */
    using Ladder = std::vector<Settings>;

    struct Case
    {
      std::string name, file, quantity;
      double      answer;
      Settings    settings;
      double      accuracy = 0.01;
    };

    Settings
    angles(const unsigned int directions,
           const unsigned int levels,
           const std::string &rule)
    {
      return {concat("Discretization/Directions=", directions),
              concat("Discretization/Polar levels=", levels),
              "Discretization/Quadrature=" + rule};
    }

    Run
    run(const Case &problem, const Settings &resolution)
    {
      return run_case(
        released + problem.file,
        joined(joined({"Output/Fourier comparison=false"}, problem.settings),
               resolution));
    }

    /** For each of the @p spaces, the first of the @p directions that is accurate enough; and of those the fastest. */
    Run
    cheapest_fixed(const Case   &problem,
                   const Ladder &spaces,
                   const Ladder &directions)
    {
      std::optional<Run> best;
      for (const Settings &space : spaces)
        for (const Settings &set : directions)
          {
            const Run tried = run(
              problem, joined(joined(space, set), {"Solver/Tolerance=2e-4"}));
            if (best && tried["seconds.total"] > (*best)["seconds.total"])
              break;
            if (std::abs(tried[problem.quantity] / problem.answer - 1) <
                problem.accuracy)
              {
                best = tried;
                break;
              }
          }
      return best.value();
    }

    void
    compare(const Case     &problem,
            const Settings &start,
            const Ladder   &spaces,
            const Ladder   &directions,
            const double    target)
    {
      const Run fixed = cheapest_fixed(problem, spaces, directions),
                found = run(problem,
                            joined(start,
                                   {"Discretization/Estimate error=true",
                                    concat("Discretization/Accuracy=",
                                           problem.accuracy)}));
      report_at_most(problem.name + ": error in %",
                     100 *
                       std::abs(found[problem.quantity] / problem.answer - 1),
                     100 * problem.accuracy);
      report_at_most("  time against the fixed setting, whole process",
                     found.seconds / fixed.seconds,
                     target);
      report_at_most("  the solver alone",
                     found["seconds.total"] / fixed["seconds.total"],
                     target);
    }

    Ladder
    degrees_with(const std::vector<unsigned int> &degrees,
                 const std::vector<std::string>  &meshes)
    {
      Ladder ladder;
      for (const std::string &mesh : meshes)
        for (const unsigned int degree : degrees)
          ladder.push_back({mesh, concat("Discretization/Degree=", degree)});
      return ladder;
    }

    void
    measure_estimate()
    {
      for (const auto &[file, degree] : {std::pair{"paper_d", 3},
                                         {"quickstart", 3},
                                         {"hot_spot", 2},
                                         {"porous_membrane", 2},
                                         {"transistor_fin", 1}})
        {
          const Run estimated =
            run_case(released + file,
                     {"Discretization/Estimate error=true",
                      "Output/Fourier comparison=false",
                      concat("Discretization/Degree=", degree)});
          report_at_most(
            concat("A run with its estimate against one without, ", file),
            1 /
              (1 - estimated["seconds.estimate"] / estimated["seconds.total"]),
            degree == 1 ? 3 : 2);
        }
    }
  } // namespace

  // The answers are an independent solver's for the ribbon, and else Monte Carlo's. At the fin's
  // peak the estimate stays above 1%, so 2% is asked for there.
  void
  measure_accuracy()
  {
    measure_estimate();

    const Settings plane =
      joined(angles(16, 2, "fitted"), {"Discretization/Degree=2"});
    const Ladder gauss  = {angles(8, 2, "gauss"),
                           angles(16, 2, "gauss"),
                           angles(32, 3, "gauss"),
                           angles(64, 3, "gauss"),
                           angles(96, 4, "gauss")};
    const Ladder graded = degrees_with(
      {2, 3},
      {"Mesh/Cells=6", "Mesh/Cells=8", "Mesh/Cells=12", "Mesh/Cells=16"});
    compare(
      {"ribbon", "paper_c", "kappa_effective", 169.4, {"Mesh/Length=10 nm"}},
      joined(plane, {"Mesh/Cells=4"}),
      degrees_with({1, 2},
                   {"Mesh/Cells=1, 2", "Mesh/Cells=1, 4", "Mesh/Cells=1, 8"}),
      gauss,
      3);
    compare({"hot spot", "hot_spot", "thermal_resistance", 0.10358, {}},
            joined(plane, {"Mesh/Cells=4", "Mesh/Grading=0"}),
            graded,
            {gauss[0], gauss[1]},
            3);
    compare(
      {"fin", "transistor_fin", "thermal_resistance", 1.531e7, {}, 0.02},
      joined(angles(16, 2, "fitted"), {"Discretization/Degree=1"}),
      {{"Discretization/Degree=1"}, {"Discretization/Degree=2"}},
      {gauss[1], angles(24, 3, "gauss"), gauss[2], angles(48, 4, "gauss")},
      3);
    compare(
      {"20 nm pores",
       "porous_membrane",
       "kappa_effective",
       14.70,
       {"Mesh/Scale=20 nm",
        "Mesh/File=" PHONON_GSIS_SOURCE_DIR "/meshes/square_with_hole.geo"}},
      plane,
      {{"Discretization/Degree=3"}},
      {angles(256, 3, "midpoint"),
       angles(384, 3, "midpoint"),
       angles(512, 3, "midpoint"),
       angles(1024, 3, "midpoint")},
      0.5);
  }
} // namespace PhononGSIS::Benchmark
