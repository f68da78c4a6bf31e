#pragma once

#include "solvers/checkpoints.h"
#include "solvers/guess.h"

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

  /** Iterate to the steady state, or to the steady response to a harmonic drive. @p checkpoints may be null. So may
   * the place for a @p guess; if it holds one, GMRES starts from that, and the solution is left there. */
  SteadySolution
  solve_steady(const DiscretizedProblem     &discretized,
               Checkpoints                  *checkpoints,
               std::shared_ptr<const Guess> *guess,
               Log                          &log);
} // namespace PhononGSIS::detail
