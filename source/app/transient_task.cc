// Task = transient.

#include <phonon_gsis/base/errors.h>

#include "app/problem_task.h"
#include "app/transient_checkpoint.h"
#include "input/formula.h"
#include "library/transient_solve.h"
#include "output/time_summary.h"
#include "output/vtu_text.h"
#include "support/interruption.h"
#include "support/text.h"
#include "support/units.h"

#include <iomanip>

namespace PhononGSIS::detail
{
  namespace
  {
    const std::string series_prefix = "time-";

    void
    declare_time(Parameters &prm)
    {
      Pattern formula = Pattern::text();
      formula.unit    = "K";
      prm.declare("Time/End",
                  "",
                  Pattern::quantity("s").or_empty(),
                  "For Task = transient, which starts at t = 0.");
      prm.declare(
        "Time/Outputs",
        "40",
        Pattern::integer(1, 1000000000),
        "Evenly spaced times after 0, at which the results are written.");
      prm.declare("Time/Write fields",
                  "true",
                  Pattern::flag(),
                  "At each of those times, for ParaView. The last ones are "
                  "written in any case.");
      prm.declare("Time/Initial temperature",
                  "T0",
                  formula,
                  "A formula in K. The phonons start in local equilibrium.");
      prm.declare("Time/Tolerance",
                  "1e-4",
                  Pattern::number(1e-12, 0.1),
                  "Of each step's error in the temperature, relative to the "
                  "temperature's range.");
    }

    Regime
    read_regime(const Parameters &prm)
    {
      if (prm.text("Time/End").empty())
        throw InputError("Time/End",
                         "Task = transient needs an end. Set this entry, for "
                         "example to 2 ns.");

      TimeSettings settings{prm.number("Time/End"),
                            prm.integer("Time/Outputs"),
                            {},
                            prm.number("Time/Tolerance")};
      if (const std::string entry = "Time/Initial temperature",
          text                    = prm.text(entry);
          !text.empty() && text != "T0")
        settings.initial_temperature = Formula(
          text, "K", prm.number("Material/Reference temperature"), entry);
      return {std::nullopt, settings};
    }

    /** Of the disk that a directory is on, or will be. */
    double
    free_bytes(const std::filesystem::path &directory)
    {
      std::error_code       error;
      std::filesystem::path place = std::filesystem::absolute(directory, error);
      while (!exists(place, error) && place.has_relative_path())
        place = place.parent_path();
      return double(std::filesystem::space(place, error).available);
    }

    class TransientTask : public ProblemTask
    {
    public:
      TransientTask(const Parameters &prm, const Resources &resources, Log &log)
        : ProblemTask(prm, read_regime(prm), resources, log)
        , settings(*discretized->regime.time)
        , writes_fields(prm.flag("Time/Write fields"))
      {
        // A point has its position and about ten values, which shrink as much
        // by compression as they grow by their encoding.
        const double bytes_per_output =
          500 + (writes_fields ?
                   4096 + 8 * (problem.fourier_comparison ? 16 : 12) *
                            discretized->size.n_dofs :
                   0);
        output_bytes = (settings.outputs + 1.) * bytes_per_output;
        resources.ranks.on_first([&] {
          const std::filesystem::path directory = prm.text("Output/Directory");
          if (const double room =
                free_bytes(directory) + earlier_series_bytes(directory);
              output_bytes > room)
            throw InputError(
              "Time/Outputs",
              concat(settings.outputs,
                     " outputs take about ",
                     bytes_text(output_bytes),
                     ", but the disk has room for ",
                     bytes_text(room),
                     ". Ask for fewer, or set Time/Write fields = false."));
        });
      }

      void
      describe(const bool in_detail, Log &log) const override
      {
        ProblemTask::describe(in_detail, log);
        log.print(
          concat(in_detail || discretized->grid.layout.is_divided() ? "\n" : "",
                 "  Time        to ",
                 settings.end,
                 " s. The distribution takes ",
                 bytes_text(discretized->plan.distribution_bytes),
                 " of that memory, and ",
                 settings.outputs,
                 " outputs about ",
                 bytes_text(output_bytes),
                 " of disk"));
      }

      bool
      resume(const OutputDirectory &directory, Log &log) override
      {
        Transient &transient = start(log).transient;
        if (!load_checkpoint(prm, *discretized, directory, transient, history))
          return false;
        log.print(concat("\nResuming at t = ", transient.time, " s."));
        return true;
      }

      bool
      keeps(const std::string &name) const override
      {
        return name == "history.csv" || name == "solution.pvd" ||
               (name.rfind(series_prefix, 0) == 0 &&
                std::strtod(&name[series_prefix.size()], nullptr) <=
                  solver->transient.output);
      }

      Outcome
      run(const OutputDirectory &directory, Log &log) override
      {
        if (!solver)
          start(log);
        if (search)
          search->record(directory);
        start_time = solver->transient.time;
        running = since_saving = {};
        log.print("\n       time (s)   steps  sweeps     signal (K)  peak (K)");

        TransientResults last = solver->run(
          [&](const TransientResults &now) {
            write_output(now, directory, log);
          },
          [&] { return pause(directory, log); },
          log);
        write_history(directory);
        if (last.convergence.status == Convergence::Status::sweep_limit &&
            last.steps > 0)
          save_checkpoint(
            prm, *discretized, directory, solver->transient, history);
        add_estimate(last, log);
        print_transient_summary(last, log);
        return finish(last, summary_of(last), last.failure, directory, log);
      }

    private:
      /** A search writes nothing, so the run at its resolution follows it. */
      TransientSolve &
      start(Log &log)
      {
        search_resolution(log);
        if (search)
          {
            const Resources resources = discretized->resources;
            discretized = std::make_unique<const DiscretizedProblem>(
              problem, resources, Precedent(), Regime{std::nullopt, settings});
          }
        return solver.emplace(*discretized, clock.seconds());
      }

      void
      add_estimate(TransientResults &last, Log &log) const
      {
        if (!search)
          {
            Course course{history.column("signal"),
                          history.column("temperature.max")};
            for (double &peak : course.peaks)
              peak -= problem.material.reference_temperature;
            return add_error_estimate(*discretized, course, last, log);
          }
        last.seconds.estimate = search->seconds;
        last.seconds.setup -= search->seconds;
        if (last.failure.empty() && search->best.solution)
          last.error_estimate = search->best.solution->parts[0].error_estimate;
        if (last.failure.empty() && !search->failure.empty())
          std::tie(last.failure, last.convergence.status) =
            std::pair(search->failure, Convergence::Status::unresolved);
      }

      /** A new run removes those files, and a resumed one has them already. */
      static double
      earlier_series_bytes(const std::filesystem::path &directory)
      {
        double          bytes = 0;
        std::error_code error;
        for (const auto &entry :
             std::filesystem::directory_iterator(directory, error))
          if (entry.path().filename().string().rfind(series_prefix, 0) == 0 &&
              entry.is_regular_file(error))
            bytes += double(entry.file_size(error));
        return bytes;
      }

      void
      write_history(const OutputDirectory &directory)
      {
        directory.write("history.csv", history.csv);
        if (writes_fields)
          directory.write("solution.pvd", pvd_text(history.data_sets));
        since_writing = {};
      }

      std::string
      time_left() const
      {
        const double time = solver->transient.time;
        return time > start_time && time < settings.end ?
                 "  (" +
                   duration_text(
                     std::ceil(running.seconds() * (settings.end - time) /
                               (time - start_time))) +
                   " left)" :
                 "";
      }

      void
      write_output(const TransientResults &now,
                   const OutputDirectory  &directory,
                   Log                    &log)
      {
        const unsigned int number = solver->transient.output;
        history.add(
          now,
          writes_fields ?
            write_fields(
              now,
              concat(series_prefix, std::setw(4), std::setfill('0'), number),
              directory) :
            "");

        // The tables are rewritten whole, so a long one is not at every output.
        if (directory.ranks.any(number <= 200 || since_writing.seconds() > 2))
          write_history(directory);
        if (number % (1 + (settings.outputs - 1) / 50) == 0 ||
            number == settings.outputs)
          {
            log.print(concat(std::setw(15),
                             rounded(now.time),
                             std::setw(8),
                             now.steps,
                             std::setw(8),
                             now.sweeps(),
                             std::setw(15),
                             rounded(now.signal.value()),
                             "  ",
                             rounded(now.temperature.max, 8),
                             time_left()));
            since_printing = {};
          }
      }

      /** Between steps. Returns whether the run has been asked to stop. */
      bool
      pause(const OutputDirectory &directory, Log &log)
      {
        if (since_printing.seconds() > 30)
          {
            log.print(concat(std::setw(15),
                             rounded(solver->transient.time),
                             std::setw(8),
                             solver->transient.n_steps,
                             time_left()));
            since_printing = {};
          }

        const bool must_stop = directory.ranks.any(is_interrupted());
        if (must_stop ||
            directory.ranks.any(since_saving.seconds() >=
                                prm.number("Output/Checkpoint interval")))
          {
            save_checkpoint(
              prm, *discretized, directory, solver->transient, history);
            since_saving = {};
          }
        return must_stop;
      }

      const TimeSettings            settings;
      const bool                    writes_fields;
      double                        output_bytes = 0, start_time = 0;
      std::optional<TransientSolve> solver;
      History                       history;
      Stopwatch running, since_saving, since_writing, since_printing;
    };

    const bool registered = tasks().add(
      "transient",
      declare_time,
      [](const Parameters &prm, const Resources &resources, Log &log) {
        return std::make_unique<TransientTask>(prm, resources, log);
      });
  } // namespace
} // namespace PhononGSIS::detail
