#pragma once

#include "driver/discretized_problem.h"
#include "iteration/checkpoints.h"

namespace PhononGSIS::detail
{
  /** Iterate to the solution. The set-up so far took @p setup_seconds. */
  Results
  solve(const DiscretizedProblem &discretized,
        double                    setup_seconds,
        Checkpoints              *checkpoints,
        Log                      &log);

  /**
   * Pass on the set-up's warnings, and warn if the Fourier analysis says that
   * the chosen iteration can diverge.
   */
  void
  warn_of_input(const DiscretizedProblem &discretized, Log &log);
} // namespace PhononGSIS::detail
