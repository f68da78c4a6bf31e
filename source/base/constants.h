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

  /** An index that refers to nothing. */
  constexpr unsigned int no_index = std::numeric_limits<unsigned int>::max();
} // namespace PhononGSIS::detail
