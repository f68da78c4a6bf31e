#include <phonon_gsis/base/errors.h>

#include "input/quantity.h"
#include "support/text.h"
#include "support/units.h"

#include <boost/algorithm/string.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <regex>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr std::size_t longest_unit = 30;

    /** The powers of the metre, the second, the kelvin and the watt. */
    using Powers = std::array<int, 4>;

    /** Its SI value is factor times ten to the decade. */
    struct Unit
    {
      Unit
      times(const Unit &other, const int power) const
      {
        Unit product{powers,
                     decade + power * other.decade,
                     factor * std::pow(other.factor, power)};
        for (std::size_t i = 0; i < powers.size(); ++i)
          product.powers[i] += power * other.powers[i];
        return product;
      }

      /** Dividing by an exact power of ten makes "100 nm" the number 1e-7. */
      double
      in_si(const double value) const
      {
        const double scale = std::pow(10., std::abs(decade));
        return factor * (decade < 0 ? value / scale : value * scale);
      }

      Powers powers = {};
      int    decade = 0;
      double factor = 1;
    };

    /** The meanings of a text, the likeliest first. */
    using Readings = std::vector<Unit>;

    const std::vector<std::pair<std::string, Unit>> &
    unit_names()
    {
      static const auto names = [] {
        std::vector<std::pair<std::string, Unit>> all = {
          {"min", {{{0, 1, 0, 0}}, 0, 60}},
          {"h", {{{0, 1, 0, 0}}, 0, 3600}},
          {"angstrom", {{{1, 0, 0, 0}}, -10}},
          {"cm", {{{1, 0, 0, 0}}, -2}}};
        for (const auto &[name, unit] :
             {std::pair<std::string, Unit>{"m", {{{1, 0, 0, 0}}}},
              {"s", {{{0, 1, 0, 0}}}},
              {"K", {{{0, 0, 1, 0}}}},
              {"W", {{{0, 0, 0, 1}}}},
              {"J", {{{0, 1, 0, 1}}}},
              {"Hz", {{{0, -1, 0, 0}}}},
              {"eV", {{{0, 1, 0, 1}}, -19, 1.602176634}}})
          for (const auto &[prefix, decade] : {std::pair{"", 0},
                                               {"f", -15},
                                               {"p", -12},
                                               {"n", -9},
                                               {"u", -6},
                                               {"m", -3},
                                               {"k", 3},
                                               {"M", 6},
                                               {"G", 9},
                                               {"T", 12}})
            // Lengths ignore letter case, so "Mm" is a millimetre.
            if (name != "m" || decade <= 3)
              all.emplace_back(prefix + name, unit.times({{}, decade}, 1));
        std::stable_sort(
          all.begin(), all.end(), [](const auto &a, const auto &b) {
            return a.first.size() > b.first.size();
          });
        return all;
      }();
      return names;
    }

    /** The micro sign and the angstrom sign have two code points each. */
    std::string
    in_ascii(std::string text)
    {
      for (const auto &[typed, plain] : {std::pair{"\u00b5", "u"},
                                         {"\u03bc", "u"},
                                         {"\u00c5", "angstrom"},
                                         {"\u212b", "angstrom"},
                                         {"\u00b7", "*"},
                                         {"\u22c5", "*"},
                                         {"\u207b\u00b9", "^-1"},
                                         {"\u207b\u00b2", "^-2"},
                                         {"\u207b\u00b3", "^-3"},
                                         {"\u00b2", "^2"},
                                         {"\u00b3", "^3"}})
        boost::replace_all(text, typed, plain);
      return text;
    }

    bool
    is_digit(const std::string &text, const std::size_t at)
    {
      return at < text.size() &&
             std::isdigit(static_cast<unsigned char>(text[at])) != 0;
    }

    bool
    is_letter(const std::string &text, const std::size_t at)
    {
      return at < text.size() &&
             (std::isalpha(static_cast<unsigned char>(text[at])) != 0 ||
              text[at] == '_');
    }

    /** Finds all readings of a unit. */
    class UnitReader
    {
    public:
      UnitReader(const std::string &text, const bool ignore_case)
        : text(ignore_case ? fold(text) : text)
        , ignore_case(ignore_case)
      {
        if (text.size() <= longest_unit)
          read_factor(text.rfind("1/", 0) == 0 ? 1 : 0, {}, {{1, 1}});
      }

      Readings readings;

    private:
      /** For each open parenthesis: its sign, and that of the next factor. */
      using Signs = std::vector<std::pair<int, int>>;

      void
      read_factor(std::size_t at, const Unit &so_far, Signs signs)
      {
        const std::size_t most_readings = 100;
        for (; at < text.size() && !is_letter(text, at); ++at)
          if (text[at] == '(')
            signs.emplace_back(signs.back().second, signs.back().second);
          else if (text[at] == '/')
            signs.back().second = -signs.back().first;
          else if (std::string(" *.-").find(text[at]) == std::string::npos)
            return;

        // The longest name comes first, so "mm" is a millimetre before it is a
        // square metre. But nobody divides by millikelvins in "W/mK".
        for (const auto &[name, unit] : unit_names())
          if (readings.size() < most_readings &&
              (name != "mK" || signs.back().second > 0) &&
              text.compare(at, name.size(), ignore_case ? fold(name) : name) ==
                0)
            finish_factor(at + name.size(), so_far, unit, signs);
      }

      /**
       * Reads an exponent as in m^2, m2, m^-1 or m-1, and closing parentheses.
       */
      void
      finish_factor(std::size_t at,
                    const Unit &so_far,
                    const Unit &unit,
                    Signs       signs)
      {
        std::size_t digit = at + (text[at] == '^' ? 1 : 0);
        const int   sign  = text[digit] == '-' ? -1 : 1;
        digit += sign < 0 ? 1 : 0;
        int power = 1;
        if (is_digit(text, digit))
          {
            power = sign * (text[digit] - '0');
            at    = digit + 1;
          }

        const Unit product = so_far.times(unit, signs.back().second * power);
        for (; text[at] == ')' && signs.size() > 1; ++at)
          signs.pop_back();
        if (at < text.size())
          read_factor(at, product, signs);
        else if (signs.size() == 1)
          readings.push_back(product);
      }

      const std::string text;
      const bool        ignore_case;
    };

    /**
     * The reading of a unit that @p fits. Letter case is forgiven where that
     * leaves no doubt, so not in "mw".
     */
    template <typename Fits>
    std::optional<Unit>
    find_unit(const std::string &text, const Fits &fits)
    {
      for (const Unit &unit : UnitReader(text, false).readings)
        if (fits(unit.powers))
          return unit;

      std::optional<Unit> found;
      for (const Unit &unit : UnitReader(text, true).readings)
        if (fits(unit.powers))
          {
            if (found && found->in_si(1) != unit.in_si(1))
              return std::nullopt;
            found = unit;
          }
      return found;
    }

    Powers
    powers_of(const std::string &si_unit)
    {
      return si_unit.empty() ? Powers() :
                               UnitReader(si_unit, false).readings.at(0).powers;
    }

    /** Where the unsigned number that starts at @p at ends. */
    std::size_t
    end_of_number(const std::string &text, std::size_t at)
    {
      while (is_digit(text, at) || text[at] == '.')
        ++at;
      if (at == text.size() ||
          std::string("eEdD").find(text[at]) == std::string::npos)
        return at;
      std::size_t end =
        at + (text[at + 1] == '+' || text[at + 1] == '-' ? 2 : 1);
      if (!is_digit(text, end))
        return at;
      while (is_digit(text, end))
        ++end;
      return end;
    }

    /**
     * The longest unit that a formula has at @p at, or "". It ends neither
     * within a name or a number nor before a function's arguments, and a minus
     * sign subtracts unless it follows a caret.
     */
    std::string
    unit_at(const std::string &formula, const std::size_t at)
    {
      std::string longest;
      for (std::size_t end = at + 1;
           is_letter(formula, at) &&
           end <= std::min(formula.size(), at + longest_unit);
           ++end)
        {
          if (formula[end - 1] == '-' && formula[end - 2] != '^')
            break;
          if (formula[end - 1] != ' ' && !is_letter(formula, end) &&
              !is_digit(formula, end) &&
              std::string("(.^").find(formula[end]) == std::string::npos &&
              !UnitReader(formula.substr(at, end - at), true).readings.empty())
            longest = formula.substr(at, end - at);
        }
      return longest;
    }
  } // namespace

  std::optional<double>
  to_quantity(const std::string &text, const std::string &unit)
  {
    const std::string all = in_ascii(trim(text));
    const std::size_t end =
      end_of_number(all, all[0] == '+' || all[0] == '-' ? 1 : 0);
    const std::string given = trim(all.substr(end));

    std::optional<double> value = to_number(all.substr(0, end));
    if (value && !given.empty())
      {
        std::vector<std::string> kinds;
        boost::iter_split(kinds, unit, boost::first_finder(" or "));
        const std::optional<Unit> found =
          find_unit(given, [&](const Powers &powers) {
            return std::any_of(
              kinds.begin(), kinds.end(), [&](const std::string &kind) {
                return powers == powers_of(kind);
              });
          });
        value = found ? std::optional(found->in_si(*value)) : std::nullopt;
      }
    return value && std::isfinite(*value) ? value : std::nullopt;
  }

  double
  parse_quantity(const std::string &text, const std::string &unit)
  {
    if (unit.empty())
      return parse_number(text);
    if (const std::optional<double> value = to_quantity(text, unit))
      return *value;
    throw InputError(
      quote(text) +
      (unit == "m" ?
         " is not a length. Give a finite number, in metres or followed by nm, "
         "um, mm, cm or m." :
         " is not a value in " + unit +
           ". Give a finite number, alone or followed by a unit of that kind. "
           "A prefix such as m or M must have the right letter case.") +
      comma_hint(text));
  }

  std::vector<Vector3>
  parse_vectors(const std::string &text, const unsigned int count)
  {
    std::vector<Vector3>           vectors;
    const std::vector<std::string> items = split_list(text);
    for (const std::string &item : items)
      if (item.size() > 2 && item.front() == '(' && item.back() == ')')
        if (const std::vector<std::string> x =
              split_list(item.substr(1, item.size() - 2));
            x.size() == 3)
          vectors.emplace_back(parse_quantity(x[0], ""),
                               parse_quantity(x[1], ""),
                               parse_quantity(x[2], ""));
    if (vectors.size() != count || items.size() != count)
      throw InputError(
        concat(quote(text),
               " is not ",
               count == 1 ? "a vector" : "two vectors",
               ". Write ",
               count == 1 ? "(1, 1, 0.2)." : "(1, 0, 0), (0, 0, 1)."));
    return vectors;
  }

  double
  parse_length(const std::string &text)
  {
    return parse_quantity(text, "m");
  }

  std::string
  without_units(const std::string &formula, const std::string &unit)
  {
    if (const std::optional<double> value = to_quantity(formula, unit))
      return exact(*value);

    // Lengths and temperatures may stand anywhere, beside x and T0, and so may
    // times beside t. Whatever else a unit holds must be what the result holds.
    const Powers wanted   = powers_of(unit);
    const bool   has_time = std::regex_search(formula, std::regex(R"(\bt\b)"));
    const auto   fits     = [&](const Powers &powers) {
      return ((powers[1] == 0 || has_time) && powers[3] == 0) ||
             (powers[1] == wanted[1] && powers[3] == wanted[3]);
    };

    const std::string text = in_ascii(trim(formula));
    std::string       plain;
    for (std::size_t at = 0; at < text.size();)
      {
        const std::size_t start     = at;
        const bool        is_number = is_digit(text, at) || text[at] == '.';
        at = is_number ? end_of_number(text, at) : at + 1;
        while (is_letter(text, start) &&
               (is_letter(text, at) || is_digit(text, at)))
          ++at;
        const std::string token = text.substr(start, at - start);

        const std::size_t next =
          std::min(text.find_first_not_of(" \t", at), text.size());
        const std::optional<double> value = token == ")" ? 1 :
                                            is_number    ? to_number(token) :
                                                           std::nullopt;
        const std::string           given = value ? unit_at(text, next) : "";
        if (given.empty())
          {
            plain += token;
            continue;
          }

        // A formula that is one number alone has failed above for its unit.
        at = next + given.size();
        const bool is_alone =
          is_number && at == text.size() &&
          plain.find_first_not_of("+- ") == std::string::npos;
        // With no exact unit to go by, only the likeliest reading counts.
        const Readings            readings = UnitReader(given, false).readings;
        const std::optional<Unit> found =
          find_unit(given, [&](const Powers &powers) {
            return fits(powers) &&
                   powers == (readings.empty() ?
                                UnitReader(given, true).readings :
                                readings)[0]
                               .powers;
          });
        if (!found || is_alone)
          throw InputError(concat(
            "the unit ",
            quote(given),
            " does not fit ",
            unit.empty() ? "a condition on the position" : "a value in " + unit,
            ". A prefix such as m or M must have the right letter case."));
        plain += (is_number ? "" : ")*") + rounded(found->in_si(*value), 15);
      }
    return plain;
  }
} // namespace PhononGSIS::detail
