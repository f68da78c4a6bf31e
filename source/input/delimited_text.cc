#include <phonon_gsis/base/errors.h>

#include "input/delimited_text.h"
#include "support/text.h"
#include "support/units.h"

namespace PhononGSIS::detail
{
  std::vector<std::string>
  split_cells(const std::string &line, const char separator)
  {
    std::vector<std::string> cells(1);
    bool                     is_quoted = false;
    for (std::size_t i = 0; i < line.size(); ++i)
      if (const char c = line[i]; c == '"')
        {
          is_quoted = !is_quoted;
          if (is_quoted && i > 0 && line[i - 1] == '"')
            cells.back() += c;
        }
      else if (is_quoted ||
               (c != separator && !(separator == ' ' && c == '\t')))
        cells.back() += c;
      else if (separator != ' ' || !cells.back().empty())
        cells.emplace_back();

    for (std::string &cell : cells)
      cell = trim(cell);
    while (!cells.empty() && cells.back().empty())
      cells.pop_back();
    return cells;
  }

  std::optional<double>
  DecimalMark::read(const std::string &cell, const std::size_t line)
  {
    std::string       digits = cell;
    const std::size_t comma  = cell.find(',');
    if (comma != std::string::npos)
      digits[comma] = '.';
    const std::optional<double> value = to_number(digits);
    if (!value || digits.find('.') == std::string::npos)
      return value;

    std::string &first = comma == std::string::npos ? with_point : with_comma;
    if (first.empty())
      first = concat(quote(cell), " on line ", line);
    if (comma != std::string::npos)
      commas_are_decimal = commas_are_decimal || comma + 4 != cell.size() ||
                           cell.find_first_of("eEdD") != std::string::npos ||
                           std::abs(*value) < 1 || std::abs(*value) >= 1000;
    return value;
  }

  void
  DecimalMark::check() const
  {
    if (!with_comma.empty() && !with_point.empty())
      throw InputError(
        concat("the numbers have both commas, as ",
               with_comma,
               ", and points, as ",
               with_point,
               ". Use one decimal mark, and none for thousands."));
    if (!with_comma.empty() && !commas_are_decimal)
      throw InputError("the comma in " + with_comma +
                       " could mark decimals or thousands. Write decimals with "
                       "a point, and no mark for thousands.");
  }
} // namespace PhononGSIS::detail
