#pragma once

#include "solvers/checkpoints.h"
#include "solvers/guess.h"

namespace PhononGSIS::detail
{
  /**
   * What the public functions do. A @p triangulation takes the place of the
   * problem's mesh.
   */
  Results
  discretize_and_solve(const Problem                         &problem,
                       const Communicator                    &ranks,
                       const std::optional<AnyTriangulation> &triangulation,
                       Log                                   &log);

  /**
 * Iterate to the solution, with a result for each of its parts. The set-up so
 * far took @p setup_seconds. The two pointers are those of solve_steady().
 */
  std::vector<Results>
  iterate(const DiscretizedProblem     &discretized,
          double                        setup_seconds,
          Checkpoints                  *checkpoints,
          std::shared_ptr<const Guess> *guess,
          Log                          &log);

  /** The same, and then estimate the error if the problem asks for that. */
  std::vector<Results>
  solve(const DiscretizedProblem &discretized,
        double                    setup_seconds,
        Checkpoints              *checkpoints,
        Log                      &log);

  /** Warn if a temperature strays too far for a linearized model. */
  void
  warn_of_range(const DiscretizedProblem &discretized,
                double                    deviation,
                Log                      &log);

  /**
   * Pass on the set-up's warnings, and warn if the Fourier analysis says that
   * the chosen iteration can diverge.
   */
  void
  warn_of_input(const DiscretizedProblem &discretized, Log &log);
} // namespace PhononGSIS::detail
