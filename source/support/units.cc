#include <phonon_gsis/base/errors.h>

#include "support/text.h"
#include "support/units.h"

#include <algorithm>
#include <charconv>

namespace PhononGSIS::detail
{

  std::string
  comma_hint(const std::string &text)
  {
    return text.find(',') == std::string::npos ?
             "" :
             " Write decimals with a point, not a comma.";
  }

  std::optional<double>
  to_number(const std::string &text)
  {
    std::string digits = trim(text);
    if (digits.size() > 1 && digits[0] == '+' && digits[1] != '-')
      digits.erase(0, 1);
    std::replace_if(
      digits.begin(),
      digits.end(),
      [](const char c) { return c == 'd' || c == 'D'; },
      'e');

    double            value  = 0;
    const char *const end    = digits.data() + digits.size();
    const auto        result = std::from_chars(digits.data(), end, value);
    if (result.ec != std::errc() || result.ptr != end)
      return std::nullopt;
    return value;
  }

  double
  parse_number(const std::string &text)
  {
    const std::optional<double> value = to_number(text);
    if (!value || !std::isfinite(*value))
      throw InputError(quote(text) + " is not a finite number." +
                       comma_hint(text));
    return *value;
  }

  unsigned int
  parse_integer(const std::string &text,
                const unsigned int least,
                const unsigned int most)
  {
    const std::optional<double> value = to_number(text);
    if (!value || !(*value >= least && *value <= most) ||
        *value != std::floor(*value))
      throw InputError(concat(quote(text),
                              " is not allowed. Give a whole number from ",
                              least,
                              " to ",
                              most,
                              '.'));
    return static_cast<unsigned int>(*value);
  }

  std::string
  length_text(const double metres)
  {
    const double size = std::abs(metres) * (1 + 1e-9);
    if (size >= 1 || size == 0)
      return rounded(metres, 4) + " m";
    if (size >= 1e-3)
      return rounded(metres * 1e3, 4) + " mm";
    if (size >= 1e-6)
      return rounded(metres * 1e6, 4) + " um";
    return rounded(metres * 1e9, 4) + " nm";
  }

  std::string
  bytes_text(const double bytes)
  {
    if (bytes < 1e9)
      return rounded(std::ceil(bytes / 1e6), 4) + " MB";
    return bytes < 1e12 ? rounded(bytes / 1e9, 3) + " GB" :
                          rounded(bytes / 1e12, 3) + " TB";
  }

  std::string
  duration_text(const double seconds)
  {
    if (seconds < 100)
      return rounded(seconds, 3) + " s";
    return seconds < 6000 ? rounded(seconds / 60, 3) + " min" :
                            rounded(seconds / 3600, 3) + " h";
  }
} // namespace PhononGSIS::detail
