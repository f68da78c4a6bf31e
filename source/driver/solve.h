#pragma once

#include "driver/discretized_problem.h"

namespace PhononGSIS::detail
{
  /** Iterate to the solution. The set-up so far took @p setup_seconds. */
  Results
  solve(const DiscretizedProblem &discretized, double setup_seconds, Log &log);
} // namespace PhononGSIS::detail
