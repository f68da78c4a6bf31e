#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>

#include "app/idle_entries.h"
#include "app/study.h"
#include "app/study_plan.h"
#include "app/study_progress.h"
#include "app/task.h"
#include "output/study_table.h"
#include "output/vtu_text.h"
#include "support/cache.h"
#include "support/communicator.h"
#include "support/interruption.h"
#include "support/stopwatch.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>
#include <iomanip>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    std::string
    folder_name(const std::size_t point)
    {
      return concat("point-", std::setw(4), std::setfill('0'), point + 1);
    }

    /** A point's own parameters: run by themselves, they repeat that point. */
    Parameters
    point_parameters(const Parameters &study,
                     const StudyPlan  &plan,
                     const std::size_t point)
    {
      Parameters prm(study);
      for (const StudyPlan::Setting &setting : plan.settings(point))
        prm.set(setting.entry, setting.value, study.origin("Study/Vary"));
      prm.set("Study/Vary", "");
      prm.set("Output/Directory",
              std::filesystem::path(study.text("Output/Directory")) /
                folder_name(point));
      return prm;
    }

    std::string
    settings_text(const std::vector<StudyPlan::Setting> &settings)
    {
      std::vector<std::string> parts;
      parts.reserve(settings.size());
      for (const auto &[entry, value, number] : settings)
        parts.push_back(entry + " = " +
                        (to_number(value) ? rounded(*number) : value));
      return join(parts);
    }

    /** The first few of the results that people look for. */
    std::string
    headline(const StudyTable::Row &row)
    {
      std::vector<std::string>               parts;
      const std::map<std::string, Csv::Cell> cells(row.begin(), row.end());
      const auto number = [&](const std::string &key) {
        return cells.count(key) > 0 ? std::get_if<double>(&cells.at(key)) :
                                      nullptr;
      };
      for (const char *const key : {"amplitude.signal",
                                    "kappa_effective",
                                    "thermal_resistance",
                                    "rho_gsis",
                                    "temperature.max",
                                    "kappa_bulk"})
        if (number(key) != nullptr && parts.empty())
          parts.push_back(concat(key, ' ', rounded(*number(key), 7)));
      if (number("error_estimate.total") != nullptr && !parts.empty())
        parts[0] +=
          concat(" ± ", rounded(100 * *number("error_estimate.total"), 2), '%');
      if (number("phase.signal") != nullptr)
        parts.push_back(concat("phase ", rounded(*number("phase.signal"), 5)));
      if (number("sweeps") != nullptr && *number("sweeps") > 0)
        parts.push_back(exact(*number("sweeps")) + " sweeps");
      return join(parts);
    }

    /** An entry is idle in a study only if it is so at every point. */
    void
    add_point(const Parameters &own, std::optional<IdleEntries> &idle)
    {
      if (idle)
        idle->intersect({own, true});
      else
        idle.emplace(own, true);
    }

    /** Bad input matters more than an iteration that failed. */
    int
    severity(const ExitStatus status)
    {
      const std::array<int, 4> ranks = {{0, 2, 1, 3}};
      return ranks[static_cast<int>(status)];
    }

    class Study
    {
    public:
      Study(const Parameters &prm, const Communicator &ranks, Log &log)
        : prm(prm)
        , resources{ranks, Cache(true)}
        , plan(prm)
        , log(log)
        , progress(prm)
      {}

      /**
       * Take up the study's checkpoint, and leave the finished points' files
       * alone.
       */
      void
      resume()
      {
        const OutputDirectory found(prm.text("Output/Directory"),
                                    resources.ranks);
        is_resumed = progress.load(found);
        log.print(
          is_resumed ?
            concat("  Resuming after ", progress.results.size(), " points.") :
            "  There is no checkpoint, so the study starts from the "
            "beginning.");
        if (!is_resumed)
          return;
        for (const auto &done : progress.results)
          progress.require_same_inputs(done.first,
                                       point_parameters(prm, plan, done.first),
                                       resources,
                                       found);
        directory = found;
        for (const char *const name : {"summary.json", "study.pvd"})
          directory->remove(name);
        write_parameters(prm, *directory);
      }

      Verdict
      run()
      {
        log.print(concat("  A study of ", plan.size(), " points.\n"));
        std::size_t n_done = 0;
        for (; n_done < plan.size() && !resources.ranks.any(is_interrupted());
             ++n_done)
          run_point(n_done);
        if (n_done < plan.size())
          worst = {
            ExitStatus::not_converged,
            "The study was interrupted. Run again with --resume to go on."};
        n_failed += plan.size() - n_done;
        if (!directory)
          return worst;
        if (idle && n_failed == 0 && n_run == plan.size())
          idle->warn(log);
        save();

        if (n_failed > 0)
          worst.message =
            concat(n_failed,
                   " of ",
                   plan.size(),
                   " points failed or were not run; see study.csv. ",
                   worst.message);
        log.print(concat("\n",
                         plan.size() - n_failed,
                         " of ",
                         plan.size(),
                         " points succeeded. The table is ",
                         (directory->path() / "study.csv").string(),
                         '.'));
        Json summary;
        summary["converged"]        = n_failed == 0;
        summary["points"]           = double(plan.size());
        summary["failed_points"]    = double(n_failed);
        summary["seconds"]["total"] = clock.seconds();
        write_summary(summary, worst.message, *directory, log);
        return worst;
      }

    private:
      /**
       * Earlier results are cleared only once some point's input is in order.
       */
      const OutputDirectory &
      open_directory()
      {
        if (!directory)
          {
            directory.emplace(prm.text("Output/Directory"), resources.ranks);
            directory->remove_old_results([&](const std::string &name) {
              return is_input(name, prm, *directory);
            });
            write_parameters(prm, *directory);
            progress.save(*directory);
            directory->write("log.txt", log.text());
          }
        return *directory;
      }

      Verdict
      solve_point(const std::size_t point, StudyTable::Row &results)
      {
        const Parameters            own = point_parameters(prm, plan, point);
        Log                         own_log;
        const std::unique_ptr<Task> task = make_task(own, resources, own_log);
        task->describe(false, own_log);
        progress.note_inputs(point, own, resources);
        pass_on_warnings(own_log);

        const Task::Outcome outcome =
          run_task(*task,
                   own,
                   is_resumed,
                   open_directory().folder(folder_name(point)),
                   own_log,
                   [&] { add_point(own, idle); });
        pass_on_warnings(own_log);
        results = flattened(outcome.summary);
        return {outcome.failure.empty() ? ExitStatus::success :
                                          ExitStatus::not_converged,
                outcome.failure};
      }

      void
      pass_on_warnings(const Log &own_log)
      {
        for (const std::string &warning : own_log.warnings())
          if (warned.insert(warning).second)
            log.warn(warning);
      }

      void
      run_point(const std::size_t point)
      {
        if (const auto done = progress.results.find(point);
            done != progress.results.end() &&
            resources.ranks.any(exists(
              directory->folder(folder_name(point)).path() / "summary.json")))
          return record(point, {}, done->second);

        // If one point cannot be written, neither can the rest.
        std::exception_ptr write_failure;
        StudyTable::Row    results;
        const Verdict      verdict = verdict_of(resources.ranks, [&] {
          try
            {
              return solve_point(point, results);
            }
          catch (const OutputError &)
            {
              write_failure = std::current_exception();
              throw;
            }
        });
        if (write_failure)
          std::rethrow_exception(write_failure);
        ++n_run;
        record(point, verdict, results);
        if (directory &&
            !resources.ranks.any(saving_seconds > 1 + clock.seconds() / 10))
          save();
      }

      void
      record(const std::size_t point,
             const Verdict    &verdict,
             StudyTable::Row   results)
      {
        const bool succeeded = verdict.status == ExitStatus::success,
                   has_files = !results.empty();
        n_failed += succeeded ? 0 : 1;
        if (severity(verdict.status) > severity(worst.status))
          worst = {verdict.status,
                   concat("At point ", point + 1, ": ", verdict.message)};
        if (succeeded)
          progress.results[point] = results;
        if (!has_files)
          results = {
            {"converged", false},
            {"status",
             std::string(verdict.status == ExitStatus::bad_input ? "bad input" :
                                                                   "failed")}};

        StudyTable::Row row = {{"point", point + 1.}};
        for (const auto &[entry, value, number] : plan.settings(point))
          row.emplace_back(entry,
                           number ? Csv::Cell(*number) : Csv::Cell(value));
        row.insert(row.end(), results.begin(), results.end());
        row.emplace_back("folder", has_files ? folder_name(point) : "");
        row.emplace_back("message", verdict.message);

        const bool has_fields =
          succeeded &&
          std::any_of(row.begin(), row.end(), [](const auto &cell) {
            return cell.first == "unknowns";
          });
        table.add(row,
                  has_fields ?
                    folder_name(point) + '/' +
                      solution_file_name("solution", resources.ranks) :
                    "");
        print_progress(
          point, succeeded ? headline(row) : "FAILED: " + verdict.message);
      }

      void
      print_progress(const std::size_t point, const std::string &result)
      {
        const std::string total = std::to_string(plan.size());
        const double      seconds_left =
          n_run > 0 ? clock.seconds() / n_run * (plan.size() - point - 1) : 0;
        log.print(
          concat("  ",
                 right_aligned(std::to_string(point + 1), total.size()),
                 '/',
                 total,
                 "  ",
                 settings_text(plan.settings(point)),
                 ":  ",
                 result,
                 seconds_left > 0 ?
                   "  (" + duration_text(std::ceil(seconds_left)) + " left)" :
                   ""));
      }

      /**
       * This follows each point, unless it has taken over a tenth of the time.
       */
      void
      save()
      {
        const Stopwatch watch;
        progress.save(*directory);
        directory->write("study.csv", table.csv());
        if (const std::string pvd = table.pvd(); !pvd.empty())
          directory->write("study.pvd", pvd);
        directory->write("log.txt", log.text());
        saving_seconds += watch.seconds();
      }

      const Parameters &prm;
      const Resources   resources;
      const StudyPlan   plan;
      Log              &log;
      StudyProgress     progress;
      const Stopwatch   clock;
      double            saving_seconds = 0;

      std::optional<OutputDirectory> directory;
      std::optional<IdleEntries>     idle;
      StudyTable                     table;
      bool                           is_resumed = false;
      std::size_t                    n_run      = 0;
      std::set<std::string>          warned;
      std::size_t                    n_failed = 0;
      Verdict                        worst;
    };
  } // namespace

  Verdict
  run_study(const Parameters   &prm,
            const Communicator &ranks,
            const bool          resume,
            Log                &log)
  {
    const InterruptionGuard guard;
    Study                   study(prm, ranks, log);
    if (resume)
      study.resume();
    return study.run();
  }

  void
  check_study(const Parameters &prm, const Communicator &ranks, Log &log)
  {
    const Resources resources{ranks, Cache(true)};
    const StudyPlan plan(prm);
    log.print(concat("  A study of ",
                     plan.size(),
                     " points. The first has ",
                     settings_text(plan.settings(0)),
                     ":\n"));
    std::optional<IdleEntries> idle;
    for (std::size_t point = 0; point < plan.size(); ++point)
      {
        Log                         silent;
        const Parameters            own = point_parameters(prm, plan, point);
        const std::unique_ptr<Task> task =
          make_task(own, resources, point == 0 ? log : silent);
        task->describe(true, point == 0 ? log : silent);
        for (const std::string &warning : silent.warnings())
          if (std::count(
                log.warnings().begin(), log.warnings().end(), warning) == 0)
            log.warn(warning);
        add_point(own, idle);
      }
    idle->warn(log);
  }
} // namespace PhononGSIS::detail
