#include <phonon_gsis/base/errors.h>

#include "input/delimited_text.h"
#include "input/fortran_text.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    std::optional<double>
    fortran_number(std::string field)
    {
      if (field.find_first_not_of('*') == std::string::npos)
        return NAN;
      // An exponent of three digits pushes out the E.
      if (const std::size_t sign = field.find_last_of("+-");
          sign != std::string::npos && sign > 0 && sign + 4 == field.size() &&
          std::isdigit(static_cast<unsigned char>(field[sign - 1])) != 0)
        field.insert(sign, "E");
      return to_number(field);
    }
  } // namespace

  NumberRows
  parse_number_rows(const std::vector<std::string> &lines)
  {
    NumberRows rows;
    for (std::size_t i = 0; i < lines.size(); ++i)
      {
        std::vector<double> row;
        for (const std::string &field :
             split_cells(lines[i].substr(0, lines[i].find('#')), ' '))
          if (const std::optional<double> value = fortran_number(field))
            row.push_back(*value);
          else
            throw InputError(concat(
              "line ",
              i + 1,
              ": ",
              quote(field),
              " is not a number. Use the file as the program wrote it."));
        if (row.empty())
          continue;
        if (!rows.empty() && row.size() != rows[0].size())
          throw InputError(concat("line ",
                                  i + 1,
                                  " has ",
                                  row.size(),
                                  " numbers, but the first has ",
                                  rows[0].size(),
                                  ". Is the file truncated?"));
        rows.push_back(row);
      }
    if (rows.empty())
      throw InputError("it holds no numbers. Check that the run finished.");
    return rows;
  }
} // namespace PhononGSIS::detail
