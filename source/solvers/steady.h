#pragma once

#include "solvers/checkpoints.h"
#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  struct SteadySolution
  {
    /** Of the last sweep, for each part. */
    std::vector<Observation> observations;

    Convergence  convergence;
    unsigned int trace_iterations;
    double       setup_seconds, sweep_seconds, synthetic_seconds;
  };

  /** Iterate to the steady state, or to the steady response to a harmonic drive. @p checkpoints may be null. */
  SteadySolution
  solve_steady(const DiscretizedProblem &discretized,
               Checkpoints              *checkpoints,
               Log                      &log);
} // namespace PhononGSIS::detail
