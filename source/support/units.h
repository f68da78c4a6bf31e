#pragma once

#include <optional>
#include <string>

namespace PhononGSIS::detail
{
  /** A number as C or Fortran writes it. It may be infinite or NaN. */
  std::optional<double>
  to_number(const std::string &text);

  /** A finite number, or an InputError. */
  double
  parse_number(const std::string &text);

  /** A whole number in the given range, or an InputError. */
  unsigned int
  parse_integer(const std::string &text, unsigned int least, unsigned int most);

  /** Advice to append to a message if a number has a comma in it. */
  std::string
  comma_hint(const std::string &text);

  /** A length in the unit that suits it: "1.5 um". */
  std::string
  length_text(double metres);

  std::string
  bytes_text(double bytes);

  std::string
  duration_text(double seconds);
} // namespace PhononGSIS::detail
