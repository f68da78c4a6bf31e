// Graphite with its directions, against the same data averaged over them.

#include "benchmark.h"
#include "support/text.h"

#include <iostream>

namespace PhononGSIS::Benchmark
{
  using detail::concat;

  void
  measure_crystals(const std::filesystem::path &graphite)
  {
    if (graphite.empty())
      {
        std::cout << "Skipped: --graphite names no ShengBTE folder.\n";
        return;
      }

    const Settings full    = {"Material/Model=shengbte",
                              "Material/File=" + graphite.string(),
                              "Material/Rates=split",
                              "Material/Anisotropy=full",
                              "Material/Bands=32",
                              "Discretization/Directions=32"};
    const Run      crystal = best_run(3, "paper_d", full),
              averaged     = best_run(
                3, "paper_d", joined(full, {"Material/Anisotropy=averaged"}));
    const auto solve = [](const Run &run) {
      return run["seconds.sweeps"] / run["sweeps"] / run["unknowns"];
    };
    report_at_most("A solve in graphite against an isotropic one",
                   solve(crystal) / solve(averaged),
                   1.4);

    // On one cell, the set-up is all reading and merging.
    const Run tiny  = best_run(3, "paper_d", joined(full, {"Mesh/Cells=1, 1"})),
              small = best_run(3, "paper_d", joined(full, {"Mesh/Cells=8, 8"}));
    report_at_most("Reading and merging, against a solve on 128 triangles",
                   tiny["seconds.setup"] /
                     (small["seconds.total"] - tiny["seconds.setup"]),
                   1);

    // Across a film, along a ribbon, and through a square.
    for (const Settings &sample :
         {Settings{"Mesh/Cells=12, 1",
                   "Mesh/Grading=4, 0",
                   "Boundaries/Diffuse=",
                   "Boundaries/Periodic=bottom -> top"},
          {"Mesh/Cells=1, 12",
           "Mesh/Grading=0, 4",
           "Boundaries/Isothermal=",
           "Boundaries/Periodic=left -> right: 1"},
          {"Mesh/Cells=8, 8"}})
      {
        double most = 0;
        for (const char *const temperature : {"100", "300"})
          for (const char *const axes : {"(1, 0, 0), (0, 1, 0)",
                                         "(1, 0, 0), (0, 0, 1)",
                                         "(0, 0, 1), (1, 0, 0)"})
            for (const double size : {1e-7, 1e-6, 1e-5, 1e-4, 1e-3})
              {
                Settings settings = joined(full, sample);
                settings.insert(
                  settings.end(),
                  {"--threads=2",
                   concat("Material/Reference temperature=", temperature),
                   concat("Material/Axes=", axes),
                   concat("Mesh/Length=", size),
                   concat("Mesh/Width=", size)});
                most = std::max(most, run_case("paper_d", settings)["sweeps"]);
              }
        report_at_most("Most sweeps in graphite, " + sample[0], most, 50);
      }
  }
} // namespace PhononGSIS::Benchmark
