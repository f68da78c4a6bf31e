#include <phonon_gsis/base/errors.h>

#include "app/checkpoint_file.h"
#include "app/description.h"
#include "app/problem_parameters.h"
#include "app/problem_task.h"
#include "library/solve.h"
#include "meshes/element_blocks.h"
#include "output/csv.h"
#include "output/vtu_text.h"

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
    std::unique_ptr<const DiscretizedProblem>
    discretize(const Problem   &problem,
               const Regime    &regime,
               const Resources &resources,
               Log             &log)
    {
      try
        {
          return std::make_unique<const DiscretizedProblem>(
            problem, resources, Precedent(), regime);
        }
      catch (const InputError &error)
        {
          if (error.entry.rfind("Boundaries", 0) == 0)
            describe_boundaries(problem, log);
          throw;
        }
    }

  } // namespace

  ProblemTask::ProblemTask(const Parameters &prm,
                           const Regime     &regime,
                           const Resources  &resources,
                           Log              &log)
    : prm(prm)
    , problem(read_problem(prm, resources, log))
    , discretized(discretize(problem, regime, resources, log))
    , setup_seconds(clock.seconds())
    , accuracy(read_accuracy(prm))
  {
    for (const std::string &name : postprocessors().names())
      if (Postprocessor postprocessor = postprocessors()[name](prm, problem))
        after_solve.push_back(std::move(postprocessor));
    prm.number("Output/Checkpoint interval"); // counts as used from here on
    warn_of_size(problem.mesh, prm.text("Mesh/Geometry") == "file", log);

    // A search warns of the resolution that it ends with, and a check of the first.
    if (!accuracy)
      warn_of_input(*discretized, log);
  }

  void
  ProblemTask::search_resolution(Log &log)
  {
    if (!accuracy || search)
      return;
    search.emplace(prm, *discretized, *accuracy, log);
    problem = search->best.problem;
  }

  void
  ProblemTask::describe(const bool in_detail, Log &log) const
  {
    if (problem.regions.empty())
      describe_material(problem.material, prm.text("Material/Model"), log);
    describe_size(*discretized, log);
    describe_regions(*discretized, log);
    describe_duration(*discretized, log);
    if (!in_detail)
      return;
    describe_boundaries(problem, log);
    if (accuracy)
      warn_of_input(*discretized, log);
  }

  std::string
  ProblemTask::write_fields(const Results         &results,
                            const std::string     &stem,
                            const OutputDirectory &directory)
  {
    const SolutionFiles files(results.fields, results.converged(), stem);
    std::string         name = solution_file_name(stem, directory.ranks);
    directory.write_pieces(files.piece_names, files.own_piece);
    if (!files.index.empty())
      directory.write(name, files.index);
    return name;
  }

  Task::Outcome
  ProblemTask::finish(const Results         &results,
                      Json                   summary,
                      const std::string     &failure,
                      const OutputDirectory &directory,
                      Log                   &log) const
  {
    if (results.error_estimate && prm.text("Mesh/Geometry") == "file" &&
        !needs_meshing(prm.text("Mesh/File")))
      note_facets(problem.mesh, log);
    write_fields(results, "solution", directory);
    DirectoryReport report(directory, summary, log);
    for (const Postprocessor &postprocessor : after_solve)
      postprocessor(results, report);
    if (failure.empty())
      directory.remove(checkpoint_name);
    return {summary, failure};
  }
} // namespace PhononGSIS::detail

PhononGSIS::Registry<PhononGSIS::Postprocessor(const PhononGSIS::Parameters &,
                                               const PhononGSIS::Problem &)> &
PhononGSIS::postprocessors()
{
  static Registry<Postprocessor(const Parameters &, const Problem &)> registry;
  return registry;
}
