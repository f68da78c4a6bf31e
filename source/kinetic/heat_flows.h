#pragma once

#include <phonon_gsis/base/vector3.h>

#include <vector>

namespace PhononGSIS::detail
{
  /**
   * The heat flows that one sweep finds, in the solver's units. They are linear
   * in the state, so those of several sweeps can be combined as their states
   * are.
   */
  struct HeatFlows
  {
    void
    add(const double factor, const HeatFlows &other)
    {
      boundary.resize(other.boundary.size());
      for (std::size_t i = 0; i < boundary.size(); ++i)
        boundary[i] += factor * other.boundary[i];
      flux_integral += factor * other.flux_integral;
    }

    /** The heat that enters through each face of Grid::boundary. */
    std::vector<double> boundary;

    /** The integral of the heat flux over the whole sample. */
    Vector3 flux_integral;
  };
} // namespace PhononGSIS::detail
