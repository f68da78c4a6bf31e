#pragma once

#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  /**
   * The field of heat generation, the regions' own included, in the solver's
   * units and scaled to any given power. It has no values if there is none.
   */
  Projection::Result
  heating_field(const DiscretizedProblem &discretized);
} // namespace PhononGSIS::detail
