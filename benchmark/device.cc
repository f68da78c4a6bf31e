// A 3D transistor of three materials, with a billion unknowns and multigrid.

#include "benchmark.h"

#include <cmath>
#include <iostream>

namespace PhononGSIS::Benchmark
{
  void
  measure_device(const std::filesystem::path &silicon)
  {
    if (silicon.empty())
      {
        std::cout << "Skipped: --silicon names no file from phono3py.\n";
        return;
      }

    const std::string name = "../benchmark/device",
                      file = "Material/File=" + silicon.string();
    const Run threads      = run_case(name, {file, "--threads=2"}),
              ranks        = run_case(name, {file}, 2);
    const double unknowns  = threads["unknowns"];
    report_at_least("Billions of unknowns", unknowns / 1e9, 1);
    for (const auto &[what, run, n_ranks] :
         {std::tuple{"One rank with two threads", threads, 1},
          {"Two ranks", ranks, 2}})
      {
        report(what, run.seconds, "s");
        report_at_most("  sweeps", run["sweeps"], 40);
        report("  multigrid's iterations", run["trace_iterations"]);
        report_at_most(
          "  bytes for each unknown", n_ranks * run.bytes / unknowns, 6);
        report_at_most("  share of the process that is not sweeping",
                       1 - run["seconds.sweeps"] / run.seconds,
                       0.5);
      }
    report_at_most(
      "Their difference in the thermal resistance",
      std::abs(ranks["thermal_resistance"] / threads["thermal_resistance"] - 1),
      1e-6);
  }
} // namespace PhononGSIS::Benchmark
