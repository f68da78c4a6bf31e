#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/parameters.h>

#include "input/quantity.h"
#include "support/constants.h"
#include "support/text.h"
#include "support/units.h"

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /** A pattern for the values in @p unit that @p accepts, kept as typed. */
    Pattern
    real_pattern(const std::string                 &description,
                 const std::string                 &unit,
                 const std::function<bool(double)> &accepts)
    {
      return {description,
              [=](const std::string &value) {
                if (!accepts(parse_quantity(value, unit)))
                  throw InputError(quote(value) + " is out of range. Give " +
                                   description + '.');
                return value;
              },
              Pattern::Kind::real,
              unit};
    }

    bool
    is_positive(const double value)
    {
      return value > 0;
    }

    std::string
    in_unit(const std::string &unit)
    {
      return unit.empty() ? "" : ", in " + unit + " or with a unit";
    }

    std::string
    unquoted(const std::string &value)
    {
      const bool is_quoted =
        value.size() >= 2 && value.front() == '"' && value.back() == '"';
      return is_quoted ? value.substr(1, value.size() - 2) : value;
    }
  } // namespace

  Pattern
  Pattern::text()
  {
    return {"", [](const std::string &value) { return value; }};
  }

  Pattern
  Pattern::flag()
  {
    return {"true or false", [](const std::string &value) -> std::string {
              if (find_name(value, {"true", "yes", "on"}))
                return "true";
              if (find_name(value, {"false", "no", "off"}))
                return "false";
              throw InputError(quote(value) +
                               " is not allowed. Give true or false.");
            }};
  }

  Pattern
  Pattern::choice(const std::vector<std::string> &choices)
  {
    return {"one of " + join(choices), [=](const std::string &value) {
              if (const auto found = find_name(value, choices))
                return choices[*found];
              throw InputError(concat(quote(value),
                                      " is not one of ",
                                      join(choices),
                                      ". Did you mean ",
                                      quote(nearest_name(value, choices)),
                                      '?'));
            }};
  }

  Pattern
  Pattern::integer(const unsigned int least, const unsigned int most)
  {
    return {concat("a whole number from ", least, " to ", most),
            [=](const std::string &value) {
              return std::to_string(parse_integer(value, least, most));
            },
            Kind::whole};
  }

  Pattern
  Pattern::number(const double least, const double most)
  {
    return quantity("", least, most);
  }

  Pattern
  Pattern::positive_number()
  {
    return quantity("");
  }

  Pattern
  Pattern::quantity(const std::string &unit)
  {
    return real_pattern("a positive number" + in_unit(unit), unit, is_positive);
  }

  Pattern
  Pattern::quantity(const std::string &unit,
                    const double       least,
                    const double       most)
  {
    return real_pattern(
      concat("a number from ", least, " to ", most, in_unit(unit)),
      unit,
      [=](const double value) { return value >= least && value <= most; });
  }

  Pattern
  Pattern::relaxation_time()
  {
    Pattern pattern = real_pattern(
      "a positive time, in s or with a unit, or inf", "s", is_positive);
    pattern.check = [check = pattern.check](const std::string &value) {
      return to_number(value).value_or(0) == infinity ? value : check(value);
    };
    return pattern;
  }

  Pattern
  Pattern::length()
  {
    return real_pattern("a positive length", "m", is_positive);
  }

  Pattern
  Pattern::input_path()
  {
    return {
      "a path, relative to the parameter file", unquoted, Kind::input_path};
  }

  Pattern
  Pattern::or_empty() const
  {
    return {description + ", or empty",
            [check = check](const std::string &value) {
              return value.empty() ? value : check(value);
            },
            kind,
            unit};
  }
} // namespace PhononGSIS
