#pragma once

#include "library/trial.h"

namespace PhononGSIS::detail
{
  /** The comparisons of an estimate that nobody has asked more of are iterated this far. */
  constexpr double usual_estimate_tolerance = 5e-4;

  /** An estimate, and what else its comparisons have shown. */
  struct ErrorAnalysis
  {
    /**
     * Compare a @p solution with cheap variants of its problem, which are iterated to this @p tolerance.
     * Throws a TrialError if one of them fails.
     */
    ErrorAnalysis(const DiscretizedProblem &discretized,
                  const Trial              &solution,
                  double                    tolerance);

    ErrorEstimate estimate;

    /** The shares of estimate.space: that of the polynomials, and that of facets in the place of curves. */
    double polynomials = 0, facets = 0;

    /** The fields at two neighboring degrees, whose difference shows where the error is. */
    std::array<Fields, 2> degrees;

    /** The solution at degree 1, which the directions and modes were compared with. */
    std::optional<Trial> linear_solution;
  };

  /** Twice the directions around z, fitted to the sample, on half as many polar levels again. */
  AngleSettings
  finer_angles(const Problem &problem, const Communicator &ranks);

  /** Warn of a large error, and name what to raise. */
  void
  warn_of_error(const DiscretizedProblem &discretized,
                const ErrorEstimate      &estimate,
                Log                      &log);

  /** The usual estimate, with its warnings; or nothing, and a warning that says why. */
  std::optional<ErrorEstimate>
  estimate_error(const DiscretizedProblem &discretized,
                 const Trial              &solution,
                 Log                      &log);
} // namespace PhononGSIS::detail
