#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>
#include <phonon_gsis/driver/program.h>

#include "base/communicator.h"
#include "base/interruption.h"
#include "driver/command_line.h"
#include "driver/exit_status.h"
#include "driver/study.h"
#include "driver/task.h"

#include <csignal>
#include <iostream>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    void
    check_case(const Parameters &prm, Log &log)
    {
      if (prm.text("Study/Vary").empty())
        make_task(prm, log)->describe(true, log);
      else
        check_study(prm, log);
      log.print("\nThe input is in order. Nothing was solved.");
    }

    Verdict
    run_case(const Parameters &prm, const bool resume, Log &log)
    {
      const std::unique_ptr<Task> task = make_task(prm, log);
      task->describe(false, log);

      const OutputDirectory   directory(prm.text("Output/Directory"));
      const InterruptionGuard guard;
      const std::string       failure =
        run_task(*task, prm, resume, directory, log).failure;
      return {failure.empty() ? ExitStatus::success : ExitStatus::not_converged,
              failure};
    }

    Verdict
    run(const CommandLine &command, std::ostream &out)
    {
      if (command.help || command.version)
        {
          out << (command.help ? command.usage :
                                 "PhononGSIS " + version() + '\n');
          return {};
        }

      Parameters prm = declare_parameters();
      if (!command.file.empty())
        prm.read(command.file);
      for (const auto &[entry, value] : command.settings)
        prm.set(entry, value);
      if (command.print_parameters)
        {
          out << prm.print(true);
          return {};
        }

      if (command.threads)
        set_thread_count(*command.threads);
      Log log(out);
      log.print("PhononGSIS " + version() + ": " + command.file + '\n');
      if (command.check)
        {
          check_case(prm, log);
          return {};
        }
      return prm.text("Study/Vary").empty() ?
               run_case(prm, command.resume, log) :
               run_study(prm, command.resume, log);
    }
  } // namespace

  int
  run_program(const std::vector<std::string> &arguments,
              std::ostream                   &out,
              std::ostream                   &errors)
  {
    // Under MPI the first rank speaks for all.
    std::ostream  nowhere(nullptr);
    const bool    speaks  = Communicator::world().rank() == 0;
    const Verdict verdict = verdict_of(
      [&] { return run(CommandLine(arguments), speaks ? out : nowhere); });
    if (speaks && verdict.status != ExitStatus::success)
      errors << "Error: " << verdict.message << std::endl;
    return static_cast<int>(verdict.status);
  }

  int
  run_program(const int argc, const char *const *argv)
  {
    // A closed pipe or a file size limit must fail a write, not end the run.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    return run_program({argv + 1, argv + argc}, std::cout, std::cerr);
  }
} // namespace PhononGSIS
