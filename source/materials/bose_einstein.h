#pragma once

#include "support/constants.h"

#include <cmath>

namespace PhononGSIS::detail
{
  /** The heat capacity in J/K of one phonon state at @p omega rad/s. */
  inline double
  state_heat_capacity(const double omega, const double temperature)
  {
    const double half = hbar * omega / (2 * boltzmann * temperature);
    return boltzmann * std::pow(half / std::sinh(half), 2);
  }
} // namespace PhononGSIS::detail
