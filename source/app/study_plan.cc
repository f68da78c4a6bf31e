#include <phonon_gsis/base/errors.h>

#include "app/study_plan.h"
#include "input/quantity.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr unsigned int most_points = 100'000;

    /** An entry of a user's own that declares no unit may still be a length. */
    std::string
    unit_of(const Pattern &pattern)
    {
      return pattern.unit.empty() ? "m" : pattern.unit;
    }

    /**
     * "300,5" is 300.5 in half the world, so it is not taken for two values.
     */
    void
    refuse_decimal_commas(const std::string &list)
    {
      const std::vector<std::string> items = split_list(list);
      for (std::size_t i = 0; i + 1 < items.size(); ++i)
        {
          const std::string pair   = items[i] + ',' + items[i + 1],
                            joined = items[i] + '.' + items[i + 1];
          const std::string number =
            joined.substr(0, joined.find_first_not_of("+-0123456789.eEdD"));
          if (list.find(pair) != std::string::npos &&
              number.size() > items[i].size() + 1 && to_number(number))
            throw InputError(
              quote(pair) +
              " could be one number or two. Write decimals with a point, and "
              "put a space after a comma between values.");
        }
    }

    /**
     * The values of "logspace(first, last, count)" or "linspace(...)", if it is
     * one.
     */
    std::optional<std::vector<std::string>>
    expand_range(const std::string &item, const Pattern &pattern)
    {
      const std::size_t open     = item.find('(');
      const std::string function = fold(item.substr(0, open));
      if (function != "logspace" && function != "linspace")
        return std::nullopt;

      const std::vector<std::string> arguments = split_list(
        item.back() == ')' ? item.substr(open + 1, item.size() - open - 2) :
                             "");
      if (arguments.size() != 3)
        throw InputError(quote(item) + " needs three arguments: the first "
                                       "value, the last, and their number.");
      const double first       = parse_quantity(pattern.check(arguments[0]),
                                          unit_of(pattern)),
                   last        = parse_quantity(pattern.check(arguments[1]),
                                         unit_of(pattern));
      const unsigned int count = parse_integer(arguments[2], 1, most_points);
      if (function == "logspace" && !(first > 0 && last > 0))
        throw InputError("the ends of " + quote(item) +
                         " must be positive: they are values, not exponents.");

      std::vector<std::string> values;
      for (unsigned int i = 0; i < count; ++i)
        {
          const double t     = count > 1 ? i / (count - 1.) : 0;
          const double value = function == "logspace" ?
                                 first * std::pow(last / first, t) :
                                 first + t * (last - first);
          values.push_back(rounded(
            pattern.kind == Pattern::Kind::whole ? std::round(value) : value,
            13));
        }
      return values;
    }

    /** Parentheses around a whole value only protect its commas. */
    std::string
    without_parentheses(const std::string &item)
    {
      int depth = 0;
      for (std::size_t i = 0; i < item.size(); ++i)
        if ((depth += item[i] == '(' ? 1 : item[i] == ')' ? -1 : 0) == 0)
          return i > 0 && i + 1 == item.size() ? trim(item.substr(1, i - 1)) :
                                                 item;
      return item;
    }

    std::vector<StudyPlan::Setting>
    parse_axis(const std::string &text, const Parameters &prm)
    {
      const std::size_t colon = text.find(':');
      if (colon == std::string::npos ||
          split_list(text.substr(colon + 1)).empty())
        throw InputError(quote(text) +
                         " lists no values. Write \"Section/Entry: value, "
                         "value\", with a semicolon before the next entry.");
      const std::string entry = prm.find_entry(text.substr(0, colon)),
                        list  = text.substr(colon + 1);
      if (entry == "Study/Vary" || entry == "Output/Directory")
        throw InputError(
          entry + " cannot be varied. Each point gets a folder of its own.");

      const Pattern                  &pattern = prm.pattern(entry);
      std::vector<StudyPlan::Setting> axis;
      try
        {
          if (pattern.kind != Pattern::Kind::whole)
            refuse_decimal_commas(list);
          for (const std::string &item : split_list(list))
            for (const std::string &given :
                 expand_range(item, pattern)
                   .value_or(std::vector{without_parentheses(item)}))
              {
                const std::string value = pattern.check(given);
                const bool has_unit = (pattern.kind == Pattern::Kind::real ||
                                       !pattern.unit.empty()) &&
                                      !to_number(value);
                axis.push_back({entry,
                                value,
                                has_unit ?
                                  to_quantity(value, unit_of(pattern)) :
                                  to_number(value)});
                if (axis.size() > most_points)
                  return axis;
              }
        }
      catch (const InputError &error)
        {
          throw InputError("for " + entry + ", " + error.what());
        }
      return axis;
    }
  } // namespace

  void
  StudyPlan::declare_parameters(Parameters &prm)
  {
    prm.declare(
      "Study/Vary",
      "",
      Pattern::text(),
      "Entries to vary, as \"Section/Entry: values; Section/Entry: values\". "
      "Every combination is run. The values are a list, which may hold "
      "logspace(first, last, count) and linspace(first, last, count). Put "
      "parentheses around a value that has commas.");
  }

  StudyPlan::StudyPlan(const Parameters &prm)
  {
    try
      {
        for (const std::string &text : split_list(prm.text("Study/Vary"), ';'))
          {
            const std::vector<Setting> axis = parse_axis(text, prm);
            if (std::any_of(axes.begin(), axes.end(), [&](const auto &other) {
                  return other[0].entry == axis[0].entry;
                }))
              throw InputError(
                axis[0].entry +
                " is varied twice. Join its values in one list.");
            axes.push_back(axis);
            if (size() > most_points)
              throw InputError(
                concat("a study may have at most ",
                       most_points,
                       " points. Use fewer values, or several studies."));
          }
      }
    catch (const InputError &error)
      {
        throw InputError(prm.origin("Study/Vary") + ": " + error.what());
      }
  }

  std::size_t
  StudyPlan::size() const
  {
    std::size_t product = 1;
    for (const std::vector<Setting> &axis : axes)
      product *= axis.size();
    return product;
  }

  std::vector<StudyPlan::Setting>
  StudyPlan::settings(std::size_t point) const
  {
    std::vector<Setting> result(axes.size());
    for (std::size_t a = axes.size(); a-- > 0; point /= axes[a].size())
      result[a] = axes[a][point % axes[a].size()];
    return result;
  }
} // namespace PhononGSIS::detail
