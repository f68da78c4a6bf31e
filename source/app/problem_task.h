#pragma once

#include <phonon_gsis/driver/postprocessor.h>

#include "app/task.h"
#include "solvers/discretized_problem.h"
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

    const Stopwatch          clock;
    const Parameters        &prm;
    const Problem            problem;
    const DiscretizedProblem discretized;
    const double             setup_seconds;

  private:
    std::vector<Postprocessor> after_solve;
  };
} // namespace PhononGSIS::detail
