#pragma once

#include <phonon_gsis/driver/problem.h>

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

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

  /**
   * What a process took: wall time, and the peak memory of it or its largest
   * child.
   */
  struct Cost
  {
    double seconds = 0;
    double bytes   = 0;
  };

  /**
   * Run a command in a directory, its output going to the file output.txt
   * there.
   */
  Cost
  run_command(const std::vector<std::string> &command,
              const std::filesystem::path    &directory);

  /** A run of the program: its cost, and the numbers of its summary by path. */
  struct Run : Cost
  {
    double
    operator[](const std::string &key) const
    {
      return summary.at(key);
    }

    std::map<std::string, double> summary;
  };

  using Settings = std::vector<std::string>;

  inline Settings
  joined(Settings first, const Settings &second)
  {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }

  /** Before a name, this gives the first release's file, whose resolution never changes. */
  inline const std::string released = "../tests/released/prm/";

  /**
   * Run a file of prm/ without its study, one thread a rank. Settings may be
   * options. Another @p program than this build's may be given.
   */
  Run
  run_case(const std::string &name,
           const Settings    &settings,
           unsigned int       n_ranks = 1,
           const std::string &program = PHONON_GSIS_PROGRAM);

  /** The run with the shortest solver time of several. */
  Run
  best_run(unsigned int       repetitions,
           const std::string &name,
           const Settings    &settings,
           unsigned int       n_ranks = 1);

  /** The peak memory of a run that has next to nothing to do. */
  double
  idle_bytes(unsigned int n_ranks = 1);

  /**
 * The time of a sweep, everything included, for each cell, direction and mode. The @p sweep may be
 * "meshworker" or an instruction set; by default it is the widest.
 */
  double
  seconds_per_solve(const Problem     &problem,
                    const std::string &sweep     = "",
                    double             frequency = 0);

  /** Graphene with 24 modes and 48 directions, on 488 triangles around a hole. */
  Problem
  cavity(unsigned int degree);

  // The parts of the benchmark.
  void
  measure_threads();
  void
  measure_device(const std::filesystem::path &silicon);
  void
  measure_cells();
  void
  measure_accuracy();
  void
  measure_sweep();
  void
  measure_counts();
  void
  measure_loops();
  void
  measure_rest();
  void
  measure_growth();
  void
  measure_ranks();
  void
  measure_multigrid();
  void
  measure_trace_solvers();
  void
  measure_crystals(const std::filesystem::path &graphite);
  void
  measure_baseline(const std::filesystem::path &binary);
  void
  measure_peer_examples(const std::filesystem::path &binary);

  void
  measure_peer(const std::filesystem::path &binary,
               const std::filesystem::path &data);
} // namespace PhononGSIS::Benchmark
