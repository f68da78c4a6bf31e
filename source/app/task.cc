#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>

#include "app/checkpoint_file.h"
#include "app/problem_parameters.h"
#include "app/study_plan.h"
#include "app/task.h"
#include "input/paths.h"

namespace PhononGSIS::detail
{
  namespace
  {
    InputError
    located(const InputError &error, const Parameters &prm)
    {
      return error.entry.empty() ?
               error :
               InputError(prm.origin(error.entry) + ": " + error.what());
    }
  } // namespace

  Registry<std::unique_ptr<Task>(const Parameters &, const Resources &, Log &)>
    &
    tasks()
  {
    static Registry<std::unique_ptr<Task>(
      const Parameters &, const Resources &, Log &)>
      registry;
    return registry;
  }

  std::unique_ptr<Task>
  make_task(const Parameters &prm, const Resources &resources, Log &log)
  {
    try
      {
        // These two are the business of whoever runs the task.
        prm.text("Output/Directory");
        prm.text("Study/Vary");
        return tasks()[prm.text("Task")](prm, resources, log);
      }
    catch (const InputError &error)
      {
        throw located(error, prm);
      }
  }

  void
  write_parameters(const Parameters      &prm,
                   const OutputDirectory &directory,
                   const std::string     &remark)
  {
    directory.write("parameters.prm",
                    "# Every value that PhononGSIS " + version() + " used.\n" +
                      remark + prm.print(false));
  }

  bool
  is_input(const std::string     &name,
           const Parameters      &prm,
           const OutputDirectory &directory)
  {
    // Asking a copy does not count as reading the entry.
    std::error_code error;
    return std::filesystem::path(name).extension() == ".msh" &&
           equivalent(
             directory.path() / name, Parameters(prm).text("Mesh/File"), error);
  }

  void
  write_summary(Json                   summary,
                const std::string     &failure,
                const OutputDirectory &directory,
                const Log             &log)
  {
    summary["warnings"] = log.warnings();
    summary["version"]  = version();
    directory.write("log.txt",
                    log.text() +
                      (failure.empty() ? "" : "Error: " + failure + '\n'));
    directory.write("summary.json", json_text(std::move(summary)));
  }

  Task::Outcome
  run_task(Task                        &task,
           const Parameters            &prm,
           const bool                   resume,
           const OutputDirectory       &directory,
           Log                         &log,
           const std::function<void()> &before_summary)
  {
    const bool has_checkpoint = resume && task.resume(directory, log);
    if (resume && !has_checkpoint)
      log.print(
        "\nThere is no checkpoint, so the run starts from the beginning.");
    directory.remove_old_results([&](const std::string &name) {
      return is_input(name, prm, directory) ||
             (has_checkpoint && (name == checkpoint_name || task.keeps(name)));
    });

    write_parameters(prm, directory);
    directory.write("log.txt", log.text());

    Task::Outcome outcome;
    try
      {
        outcome = task.run(directory, log);
      }
    catch (const InputError &error)
      {
        throw located(error, prm);
      }
    before_summary();
    log.print("\nThe results are in " + directory.path().string() + '.');
    write_summary(outcome.summary, outcome.failure, directory, log);
    return outcome;
  }

  Parameters
  declare_parameters()
  {
    Parameters prm;
    prm.declare(
      "Task", "solve", Pattern::choice(tasks().names()), "What to compute.");
    prm.declare("Output/Directory",
                "output",
                {"a path, relative to the working directory",
                 [](const std::string &value) {
                   if (value.empty())
                     throw InputError("it is empty. Name a directory.");
                   return with_variables_expanded(
                     Pattern::input_path().check(value), {});
                 }},
                "Where the results go. It is created if need be.");
    declare_problem(prm);
    StudyPlan::declare_parameters(prm);
    tasks().declare_parameters(prm);
    return prm;
  }
} // namespace PhononGSIS::detail
