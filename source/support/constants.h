#pragma once

#include <limits>

namespace PhononGSIS::detail
{
  constexpr double pi              = 3.14159265358979323846;
  constexpr double infinity        = std::numeric_limits<double>::infinity();
  constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();

  /** CODATA 2018, in J s and J/K. */
  constexpr double hbar      = 6.62607015e-34 / (2 * pi);
  constexpr double boltzmann = 1.380649e-23;

  /** In m/s, J and m. */
  constexpr double speed_of_light = 299792458;
  constexpr double electronvolt   = 1.602176634e-19;
  constexpr double angstrom = 1e-10, bohr_radius = 5.29177210903e-11;

  /** An index that refers to nothing. */
  constexpr unsigned int no_index = std::numeric_limits<unsigned int>::max();
} // namespace PhononGSIS::detail
