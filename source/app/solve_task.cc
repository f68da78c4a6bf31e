// Task = solve.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/driver/postprocessor.h>

#include "app/description.h"
#include "app/problem_parameters.h"
#include "app/solve_checkpoints.h"
#include "app/task.h"
#include "library/solve.h"
#include "output/csv.h"
#include "output/summary.h"
#include "output/vtu_text.h"
#include "support/stopwatch.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    class DirectoryReport : public Report
    {
    public:
      DirectoryReport(const OutputDirectory &directory,
                      Json                  &summary,
                      Log                   &run_log)
        : directory(directory)
        , summary(summary)
        , run_log(run_log)
      {}

      void
      add_number(const std::string &group,
                 const std::string &key,
                 const double       value) override
      {
        summary[group][key] = value;
      }

      void
      add_table(const std::string                    &name,
                const std::vector<std::string>       &columns,
                const std::vector<std::vector<Cell>> &rows) override
      {
        Csv table(columns);
        for (const std::vector<Cell> &row : rows)
          table.add_row(row);
        directory.write(name + ".csv", table.text);
      }

      Log &
      log() override
      {
        return run_log;
      }

    private:
      const OutputDirectory &directory;
      Json                  &summary;
      Log                   &run_log;
    };

    /** Whoever has to mend the conditions needs the table of boundaries. */
    DiscretizedProblem
    discretize(const Problem &problem, const Resources &resources, Log &log)
    {
      try
        {
          return DiscretizedProblem(problem, resources);
        }
      catch (const InputError &error)
        {
          if (error.entry.rfind("Boundaries", 0) == 0)
            describe_boundaries(problem, log);
          throw;
        }
    }

    class SolveTask : public Task
    {
    public:
      SolveTask(const Parameters &prm, const Resources &resources, Log &log)
        : prm(prm)
        , problem(read_problem(prm, resources, log))
        , discretized(discretize(problem, resources, log))
        , setup_seconds(clock.seconds())
      {
        for (const std::string &name : postprocessors().names())
          if (Postprocessor postprocessor =
                postprocessors()[name](prm, problem))
            after_solve.push_back(std::move(postprocessor));
        prm.number("Output/Checkpoint interval"); // counts as used from here on
        warn_of_size(problem.mesh, prm.text("Mesh/Geometry") == "file", log);
        warn_of_input(discretized, log);
      }

      void
      describe(const bool in_detail, Log &log) const override
      {
        if (problem.regions.empty())
          describe_material(problem.material, prm.text("Material/Model"), log);
        describe_size(discretized, log);
        describe_regions(discretized, log);
        if (in_detail)
          describe_boundaries(problem, log);
      }

      bool
      resume(const OutputDirectory &directory, Log &log) override
      {
        const std::size_t sweeps =
          checkpoints.emplace(prm, discretized, directory).load();
        if (sweeps > 0)
          log.print(concat("\nResuming after ", sweeps, " sweeps."));
        return sweeps > 0;
      }

      Outcome
      run(const OutputDirectory &directory, Log &log) override
      {
        if (!checkpoints)
          checkpoints.emplace(prm, discretized, directory);
        const Results results =
          solve(discretized, setup_seconds, &*checkpoints, log);
        print_summary(results, log);
        directory.write("convergence.csv",
                        convergence_csv(results.convergence));
        write_solution(results.fields,
                       results.converged(),
                       "solution",
                       [&](const std::string &name, const std::string &bytes) {
                         directory.write(name, bytes);
                       });

        Json            summary = summary_of(results);
        DirectoryReport report(directory, summary, log);
        for (const Postprocessor &postprocessor : after_solve)
          postprocessor(results, report);
        if (results.converged())
          directory.remove(checkpoint_name);
        return {summary,
                results.converged() ?
                  "" :
                  failure_message(results.convergence, problem.solver)};
      }

    private:
      const Stopwatch                 clock;
      const Parameters               &prm;
      const Problem                   problem;
      const DiscretizedProblem        discretized;
      const double                    setup_seconds;
      std::vector<Postprocessor>      after_solve;
      std::optional<SolveCheckpoints> checkpoints;
    };

    const bool registered = tasks().add(
      "solve",
      [](Parameters &prm) {
        postprocessors().declare_parameters(prm);
        SolveCheckpoints::declare_parameters(prm);
      },
      [](const Parameters &prm, const Resources &resources, Log &log) {
        return std::make_unique<SolveTask>(prm, resources, log);
      });
  } // namespace
} // namespace PhononGSIS::detail

PhononGSIS::Registry<PhononGSIS::Postprocessor(const PhononGSIS::Parameters &,
                                               const PhononGSIS::Problem &)> &
PhononGSIS::postprocessors()
{
  static Registry<Postprocessor(const Parameters &, const Problem &)> registry;
  return registry;
}
