#pragma once

#include <phonon_gsis/base/vector3.h>

#include <string>

namespace PhononGSIS::detail
{
  /**
   * The function that a formula in x, y, z, T0 and pi describes. A malformed
   * formula is an InputError for @p entry, and so is any later evaluation that
   * is not finite.
   */
  ScalarFunction
  parse_formula(const std::string &formula,
                double             reference_temperature,
                const std::string &entry);
} // namespace PhononGSIS::detail
