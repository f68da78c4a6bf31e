#pragma once

#include <phonon_gsis/driver/postprocessor.h>

#include "app/resolution_search.h"
#include "app/task.h"
#include "support/stopwatch.h"

namespace PhononGSIS::detail
{
  /** What the tasks that solve on a mesh have in common. */
  class ProblemTask : public Task
  {
  public:
    ProblemTask(const Parameters &prm,
                const Regime     &regime,
                const Resources  &resources,
                Log              &log);

    void
    describe(bool in_detail, Log &log) const override;

  protected:
    /** Write STEM.vtu, and return the name of the file to open. */
    static std::string
    write_fields(const Results         &results,
                 const std::string     &stem,
                 const OutputDirectory &directory);

    /** Write the solution and run the postprocessors. An empty @p failure means success. */
    Outcome
    finish(const Results         &results,
           Json                   summary,
           const std::string     &failure,
           const OutputDirectory &directory,
           Log                   &log) const;

    /** With an accuracy: search for the resolution, once, and make it the problem's. */
    void
    search_resolution(Log &log);

    const Stopwatch   clock;
    const Parameters &prm;
    Problem           problem;

    /** Until the task runs, the resolution is the first of any search. */
    std::unique_ptr<const DiscretizedProblem> discretized;
    const double                              setup_seconds;

    const std::optional<double>     accuracy;
    std::optional<ResolutionSearch> search;

  private:
    std::vector<Postprocessor> after_solve;
  };
} // namespace PhononGSIS::detail
