#pragma once

#include <phonon_gsis/base/vector3.h>

#include <optional>
#include <string>
#include <vector>

// Numbers with units. A unit is a product of m, s, K, W, J, Hz, min, h, eV and
// angstrom, with the prefixes f to T. All that follows a slash is a divisor.

namespace PhononGSIS::detail
{
  /**
   * A finite number, in the SI @p unit unless another unit of that kind follows
   * it. The @p unit may list several, as in "W or W/m".
   */
  std::optional<double>
  to_quantity(const std::string &text, const std::string &unit);

  /** The same, or an InputError. */
  double
  parse_quantity(const std::string &text, const std::string &unit);

  /** A finite length in metres, or an InputError. */
  double
  parse_length(const std::string &text);

  /** So many vectors of plain numbers, as in "(1, 0, 0), (0, 0, 1)", or an InputError. */
  std::vector<Vector3>
  parse_vectors(const std::string &text, unsigned int count);

  /**
   * A formula for a quantity in this SI @p unit, with its units replaced by
   * their values: "T0 + 5 mK" becomes "T0 + 0.005". A unit that can have no
   * place in such a formula is an InputError.
   */
  std::string
  without_units(const std::string &formula, const std::string &unit);
} // namespace PhononGSIS::detail
