#pragma once

#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  /** Join the @p parts of a harmonic solve. At a frequency of zero there is one. */
  HarmonicResults
  harmonic_results(const DiscretizedProblem &discretized,
                   std::vector<Results>      parts);
} // namespace PhononGSIS::detail
