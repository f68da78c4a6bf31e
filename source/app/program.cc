#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>
#include <phonon_gsis/driver/program.h>

#include "app/command_line.h"
#include "app/exit_status.h"
#include "app/idle_entries.h"
#include "app/study.h"
#include "app/task.h"
#include "support/communicator.h"
#include "support/interruption.h"
#include "support/memory.h"
#include "support/parallel.h"
#include "support/text.h"
#include "support/units.h"

#include <csignal>
#include <iostream>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /**
     * A launcher that belongs to another MPI library starts copies that know
     * nothing of each other, and that all write the same files.
     */
    void
    check_launcher(const Communicator &ranks, Log &log)
    {
      const auto number = [](const char *const variable) {
        const char *const value = std::getenv(variable);
        return value == nullptr ? 0 : to_number(value).value_or(0);
      };
      if (ranks.size() > 1 || number("OMPI_COMM_WORLD_SIZE") == 1)
        return;
      const auto message = [&](const char *const variable) {
        return concat(variable,
                      " is ",
                      number(variable),
                      ", but MPI sees one rank. If that many were started, the "
                      "launcher does not belong to the MPI "
                      "library that this program was built with, and each copy "
                      "solves the whole problem. Use that "
                      "library's own mpirun, or srun --mpi=pmix. For "
                      "independent runs, unset ",
                      variable,
                      '.');
      };
      for (const char *const variable : {"PMI_SIZE",
                                         "SLURM_STEP_NUM_TASKS",
                                         "MV2_COMM_WORLD_SIZE",
                                         "OMPI_COMM_WORLD_SIZE"})
        if (number(variable) > 1)
          throw InputError(message(variable));

      // A batch script has this variable too, and may well run one process.
      if (number("SLURM_NTASKS") > 1 && number("SLURM_STEP_NUM_TASKS") == 0)
        {
          if (number("SLURM_PROCID") > 0)
            throw InputError(message("SLURM_NTASKS"));
          log.warn(message("SLURM_NTASKS"));
        }
    }

    void
    check_case(const Parameters &prm, const Communicator &ranks, Log &log)
    {
      if (prm.text("Study/Vary").empty())
        {
          make_task(prm, {ranks}, log)->describe(true, log);
          IdleEntries(prm, true).warn(log);
        }
      else
        check_study(prm, ranks, log);
      log.print("\nThe input is in order. Nothing was solved.");
    }

    Verdict
    run_case(const Parameters   &prm,
             const Communicator &ranks,
             const bool          resume,
             Log                &log)
    {
      const std::unique_ptr<Task> task = make_task(prm, {ranks}, log);
      task->describe(false, log);

      const IdleEntries idle(prm, false);
      idle.warn(log);

      const OutputDirectory   directory(prm.text("Output/Directory"), ranks);
      const InterruptionGuard guard;
      const std::string       failure =
        run_task(*task, prm, resume, directory, log, [&] {
          IdleEntries rest(prm, true);
          rest.subtract(idle);
          rest.warn(log);
        }).failure;
      return {failure.empty() ? ExitStatus::success : ExitStatus::not_converged,
              failure};
    }

    Verdict
    run(const CommandLine  &command,
        const Communicator &ranks,
        std::ostream       &out)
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
      check_launcher(ranks, log);
      for (const std::string &message : prm.replaced_values())
        log.warn(message);
      if (command.check)
        {
          check_case(prm, ranks, log);
          return {};
        }
      return prm.text("Study/Vary").empty() ?
               run_case(prm, ranks, command.resume, log) :
               run_study(prm, ranks, command.resume, log);
    }
  } // namespace

  int
  run_program(const std::vector<std::string> &arguments,
              std::ostream                   &out,
              std::ostream                   &errors)
  {
    const Communicator       ranks = Communicator::world();
    const SingleThreadedBlas blas;

    // Under MPI the first rank speaks for all.
    std::ostream  nowhere(nullptr);
    const bool    speaks  = ranks.rank() == 0;
    const Verdict verdict = verdict_of(ranks, [&] {
      return run(CommandLine(arguments), ranks, speaks ? out : nowhere);
    });
    if (speaks && verdict.status != ExitStatus::success)
      errors << "Error: " << verdict.message << std::endl;
    return static_cast<int>(verdict.status);
  }

  int
  run_program(const int argc, const char *const *argv)
  {
    // This is the process's main function, and the only place that sets it up.
    prepare_heap();

    // A closed pipe or a file size limit must fail a write, not end the run.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    return run_program({argv + 1, argv + argc}, std::cout, std::cerr);
  }
} // namespace PhononGSIS
