#pragma once

#include <phonon_gsis/material/material.h>

#include <limits>

namespace PhononGSIS
{
  /** A material with one mode and linear dispersion. Values are SI. */
  struct Gray
  {
    double heat_capacity  = 1e6;
    double group_velocity = 1000;

    /** Either time may be infinite, for no such scattering. */
    double resistive_relaxation_time = 1e-9;
    double normal_relaxation_time    = std::numeric_limits<double>::infinity();
  };

  /** A 3D material at 300 K; change the result's members for another. */
  Material
  make_material(const Gray &gray);
} // namespace PhononGSIS
