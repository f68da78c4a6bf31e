// Task = solve, and Task = harmonic, which is the same in complex numbers.

#include <phonon_gsis/base/errors.h>

#include "app/problem_task.h"
#include "app/solve_checkpoints.h"
#include "library/harmonic.h"
#include "library/solve.h"
#include "output/summary.h"
#include "output/time_summary.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    class SolveTask : public ProblemTask
    {
    public:
      using ProblemTask::ProblemTask;

      bool
      resume(const OutputDirectory &directory, Log &log) override
      {
        // A search keeps no checkpoint. Its earlier stages are cheap beside the one that was cut short.
        const std::size_t sweeps =
          accuracy ? 0 :
                     checkpoints.emplace(prm, *discretized, directory).load();
        if (sweeps > 0)
          log.print(concat("\nResuming after ", sweeps, " sweeps."));
        return sweeps > 0;
      }

      Outcome
      run(const OutputDirectory &directory, Log &log) override
      {
        std::vector<Results> parts = accuracy ?
                                       solve_to_accuracy(directory, log) :
                                       solve_once(directory, log);
        const std::string    failure =
          search && !search->failure.empty() ?
               search->failure :
             parts[0].converged() ?
               "" :
               failure_message(parts[0].convergence, problem.solver);
        directory.write("convergence.csv",
                        convergence_csv(parts[0].convergence));
        if (!discretized->regime.frequency)
          {
            print_summary(parts[0], log);
            return finish(
              parts[0], summary_of(parts[0]), failure, directory, log);
          }

        const HarmonicResults wave =
          harmonic_results(*discretized, std::move(parts));
        const Json summary = summary_of(wave,
                                        *discretized->regime.frequency,
                                        problem.material.reference_temperature);
        print_harmonic_summary(wave, summary, log);
        return finish(wave, summary, failure, directory, log);
      }

    private:
      std::vector<Results>
      solve_once(const OutputDirectory &directory, Log &log)
      {
        if (!checkpoints)
          checkpoints.emplace(prm, *discretized, directory);
        return solve(*discretized, setup_seconds, &*checkpoints, log);
      }

      std::vector<Results>
      solve_to_accuracy(const OutputDirectory &directory, Log &log)
      {
        search_resolution(log);
        search->record(directory);

        // If even the first stage fails, show how it does.
        if (!search->best.solution)
          return iterate(*discretized,
                         setup_seconds,
                         &checkpoints.emplace(prm, *discretized, directory),
                         nullptr,
                         log);

        std::vector<Results> parts = std::move(search->best.solution->parts);
        if (!search->failure.empty())
          parts[0].convergence.status = Convergence::Status::unresolved;
        parts[0].seconds.estimate = clock.seconds() - parts[0].seconds.total;
        parts[0].seconds.total    = clock.seconds();
        return parts;
      }

      std::optional<SolveCheckpoints> checkpoints;
    };

    const bool has_solve = tasks().add(
      "solve",
      [](Parameters &prm) {
        postprocessors().declare_parameters(prm);
        SolveCheckpoints::declare_parameters(prm);
      },
      [](const Parameters &prm, const Resources &resources, Log &log) {
        return std::make_unique<SolveTask>(prm, Regime(), resources, log);
      });

    const bool has_harmonic = tasks().add(
      "harmonic",
      [](Parameters &prm) {
        prm.declare("Time/Frequency",
                    "",
                    Pattern::quantity("Hz", 0, 1e16).or_empty(),
                    "For Task = harmonic. Each wall temperature less T0, flux, "
                    "source and drop is then the amplitude of exp(i omega t).");
      },
      [](const Parameters &prm, const Resources &resources, Log &log) {
        if (prm.text("Time/Frequency").empty())
          throw InputError("Time/Frequency",
                           "Task = harmonic needs a frequency. Set this entry, "
                           "for example to 10 MHz.");
        return std::make_unique<SolveTask>(
          prm, Regime{prm.number("Time/Frequency")}, resources, log);
      });
  } // namespace
} // namespace PhononGSIS::detail
