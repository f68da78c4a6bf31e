#pragma once

#include <phonon_gsis/material/material.h>

namespace PhononGSIS::detail
{
  /**
   * The SI values of the solver's units. In them the sample has size 1, the
   * sums of C and of C v are 1 in the mean over the materials, and the drift U
   * changes the distribution as much as an equal temperature does. Temperatures
   * stay in kelvin.
   */
  struct Scales
  {
    Scales(const std::vector<Material> &materials, double sample_size);

    /** In s. */
    double
    time() const
    {
      return length / velocity;
    }

    /** The material in these units. */
    Material
    scaled(const Material &material) const;

    /** In W/m^2. */
    double
    heat_flux() const
    {
      return heat_capacity * velocity;
    }

    /** In the unit that heat_flow_unit() names. */
    double
    heat_flow(const Material &material, unsigned int mesh_dimension) const;

    double length;
    double heat_capacity;
    double velocity;
    double slowness;
  };

  /** "W", or "W/m" for a 3D material on a 2D mesh. */
  std::string
  heat_flow_unit(const Material &material, unsigned int mesh_dimension);
} // namespace PhononGSIS::detail
