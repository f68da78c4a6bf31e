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

  /** Warn if the Fourier analysis says that the chosen iteration can diverge.
   */
  void
  warn_of_divergence(const Problem &problem, Log &log);
} // namespace PhononGSIS::detail
