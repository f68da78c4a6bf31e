// The parts that time whole runs of the program.

#include "benchmark.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS::Benchmark
{
  using detail::concat;

  namespace
  {
    double
    most_sweeps(const std::string              &name,
                const std::string              &entry,
                const std::vector<std::string> &values,
                Settings                        settings = {})
    {
      double most = 0;
      settings.insert(settings.end(), {"--threads=2", ""});
      for (const std::string &value : values)
        {
          settings.back() = concat(entry, '=', value);
          most            = std::max(most, run_case(name, settings)["sweeps"]);
        }
      return most;
    }

    double
    seconds_per_sweep(const Run &run)
    {
      return run["seconds.sweeps"] / run["sweeps"];
    }

    const Settings porous = {
      "Boundaries/Isothermal=",
      "Boundaries/Diffuse=hole",
      "Boundaries/Periodic=left -> right: 1, bottom -> top"};
  } // namespace

  // The lengths are those around each case's slowest.
  void
  measure_counts()
  {
    report_at_most(
      "Most sweeps, case B",
      most_sweeps("paper_b1", "Mesh/Length", {"100 nm", "316 nm", "1 um"}),
      40);
    report_at_most("Most sweeps, case C",
                   most_sweeps("paper_c",
                               "Mesh/Length",
                               {"10 nm", "100 nm", "316 nm", "1 um"}),
                   40);
    report_at_most(
      "Most sweeps, case D",
      most_sweeps("paper_d", "Mesh/Length", {"100 nm", "316 nm", "1 um"}),
      40);
    report_at_most("Most sweeps, porous cell",
                   most_sweeps("quickstart",
                               "Mesh/Scale",
                               {"10 nm", "100 nm", "1 um", "10 um", "1 mm"},
                               porous),
                   50);
    report_at_most("Sweeps, case D at 100 um and 50 K",
                   most_sweeps("paper_d",
                               "Mesh/Length",
                               {"100 um"},
                               {"Material/Reference temperature=50"}),
                   60);

    report_at_most("Most sweeps, case D from 1 kHz to 10 GHz",
                   most_sweeps("paper_d",
                               "Time/Frequency",
                               {"1e3", "1e6", "1e7", "1e8", "1e9", "1e10"},
                               {"Task=harmonic"}),
                   45);

    const Settings stack = {"Boundaries/Periodic=bottom -> top",
                            "Boundaries/Isothermal=left: 301, right: 300",
                            "Discretization/Directions=16",
                            "Discretization/Polar levels=2"};

    const std::vector<std::string> sizes = {
      "10 nm", "100 nm", "1 um", "10 um", "1 mm"};
    report_at_most(
      "Most sweeps, two layers",
      std::max(most_sweeps("superlattice", "Mesh/Length", sizes, stack),
               most_sweeps("superlattice",
                           "Mesh/Length",
                           sizes,
                           joined(stack,
                                  {"Region heavy/Model=gray",
                                   "Region heavy/Gray/Conductivity=0.143"}))),
      40);
    report_at_most(
      "Most sweeps, 20 periods of a superlattice",
      most_sweeps(
        "superlattice",
        "Mesh/Length",
        {"2 nm", "10 nm", "100 nm", "1 um", "10 um"},
        joined(stack,
               {"Mesh/Periods=20", "Mesh/Cells=3, 1", "Mesh/Grading=1, 0"})),
      40);
  }

  void
  measure_loops()
  {
    const Settings silicon = {"Material/Model=table",
                              "Material/File=materials/model_silicon.csv",
                              "Mesh/Cell type=tensor",
                              "Mesh/Grading=0",
                              "Output/Probes=",
                              "Discretization/Polar levels=4",
                              "Discretization/Quadrature=midpoint"};

    report_at_most("Most sweeps, a 100 nm film between mirrors",
                   most_sweeps("film_cross_plane",
                               "Mesh/Width",
                               {"100 nm", "5 nm"},
                               joined(silicon,
                                      {"Boundaries/Periodic=",
                                       "Boundaries/Specular=bottom, top"})),
                   40);

    for (const auto &[name, sides] :
         {std::pair{"periodic",
                    "Boundaries/Periodic=left -> right, bottom -> top"},
          {"mirrored", "Boundaries/Specular=left, right, bottom, top"}})
      {
        double most = 0;
        for (const double period : {1e-7, 1e-6, 1e-5})
          most = std::max(
            most,
            most_sweeps(
              "film_cross_plane",
              "Mesh/Cells",
              {"8, 1", "8, 8"},
              joined(silicon,
                     {"Boundaries/Isothermal=",
                      "Boundaries/Periodic=",
                      sides,
                      concat("Mesh/Length=", period),
                      concat("Source/Heat generation=1e12 * cos(2 * pi * x / ",
                             period,
                             ")")})));
        report_at_most(
          concat("Most sweeps, a grating in a ", name, " cell"), most, 40);
      }

    for (const std::string name : {"hot_spot", "transistor_fin"})
      report_at_most("Sweeps, the first release's " + name,
                     run_case(released + name, {"--threads=2"})["sweeps"],
                     30);
    report_at_most("Sweeps, a 10 nm ribbon with 128 frequency nodes",
                   most_sweeps("paper_c",
                               "Material/Frequency nodes",
                               {"128"},
                               {"Mesh/Length=10 nm", "Mesh/Cells=4, 20"}),
                   25);
  }

  void
  measure_rest()
  {
    for (const unsigned int threads : {1, 2})
      {
        const Run run = best_run(3, "paper_d", {concat("--threads=", threads)});
        report(concat("Case D at 1 um, threads: ", threads),
               run["seconds.total"],
               "s");
        report_at_most("  all else against the sweeps",
                       run["seconds.total"] / run["seconds.sweeps"] - 1,
                       1);
        report("  start-up and output besides",
               run.seconds - run["seconds.total"],
               "s");
      }
  }

  void
  measure_growth()
  {
    const Run base = best_run(3, "paper_d", {});
    for (const auto &[what, setting] :
         {std::pair<std::string, std::string>{"cells", "Mesh/Cells=63, 63"},
          {"directions", "Discretization/Directions=480"},
          {"modes", "Material/Frequency nodes=80"}})
      {
        const Run run = best_run(2, "paper_d", {setting});
        report_at_most("Ten times the " + what + ": time of a sweep",
                       seconds_per_sweep(run) / seconds_per_sweep(base),
                       12);
        report_at_most("  sweeps", run["sweeps"] / base["sweeps"], 1.5);
        if (what != "cells")
          continue;
        report_at_most("  bytes for each unknown",
                       (run.bytes - idle_bytes()) / run["unknowns"],
                       25);
        report("  the same with 64 threads",
               (run_case("paper_d", {setting, "--threads=64"}).bytes -
                idle_bytes()) /
                 run["unknowns"]);
      }
  }

  void
  measure_ranks()
  {
    const Settings large = {"Mesh/Cells=80, 80"};
    const Run      one   = run_case("paper_d", large),
              two        = run_case("paper_d", large, 2);
    report("Case D on 12800 triangles, one rank", one["seconds.total"], "s");
    report_at_least("Two ranks against one",
                    one["seconds.total"] / two["seconds.total"],
                    1.6);
    report_at_most("  share of the memory on the larger",
                   (two.bytes - idle_bytes(2)) / (one.bytes - idle_bytes()),
                   0.65);
  }

  void
  measure_multigrid()
  {
    for (const std::string normal_time : {"inf", "1e-10"})
      for (const unsigned int cells : {4, 8, normal_time == "inf" ? 24 : 12})
        report(concat("Multigrid iterations, ",
                      cells,
                      "^3 hexahedra",
                      normal_time == "inf" ? "" : ", with drift"),
               run_case("film_cross_plane",
                        {"Dimension=3",
                         "Mesh/Length=1 um",
                         concat("Mesh/Cells=", cells),
                         "Mesh/Grading=0",
                         "Output/Probes=",
                         "Material/Gray/Normal relaxation time=" + normal_time,
                         "Boundaries/Periodic=",
                         "Boundaries/Diffuse=bottom, top, back, front",
                         "Discretization/Degree=1",
                         "Discretization/Directions=8",
                         "Discretization/Polar levels=2",
                         "Solver/Trace solver=amg"})["trace_iterations"]);
  }
} // namespace PhononGSIS::Benchmark
