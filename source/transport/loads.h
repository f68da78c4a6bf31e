#pragma once

#include "support/matrix.h"

namespace PhononGSIS::detail
{
  /** What drives a problem, in the solver's units. An empty member is zero. */
  struct Loads
  {
    void
    add(const double factor, const Loads &other)
    {
      add_scaled(factor, other.heating, heating);
      add_scaled(factor, other.walls, walls);
      drop += factor * other.drop;
    }

    /** The field of heat generation. */
    std::vector<double> heating = {};

    /** By wall face and point: the temperature, or the heat flux that is added. */
    std::vector<double> walls = {};

    /** The factor on the periodic drops. */
    double drop = 0;
  };
} // namespace PhononGSIS::detail
