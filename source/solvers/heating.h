#pragma once

#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  /** A heat generation, and the region that it acts in, or no_index for all. */
  struct HeatSource
  {
    Projection::Data data;
    unsigned int     region;
  };

  /** That of the problem, and those of its regions. */
  std::vector<HeatSource>
  heat_sources(const DiscretizedProblem &discretized);

  /** The sum of those as a field, in W/m^3. It has no values if there is none. */
  Projection::Result
  heat_generation(const DiscretizedProblem &discretized,
                  const Projection         &projection,
                  std::optional<double>     time);

  /** What turns that into the solver's units, and scales it to any given power. */
  double
  heating_factor(const DiscretizedProblem &discretized,
                 const Projection::Result &generation);
} // namespace PhononGSIS::detail
