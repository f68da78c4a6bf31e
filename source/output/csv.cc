#include "output/csv.h"
#include "support/text.h"
#include "support/units.h"

#include <boost/algorithm/string/replace.hpp>

namespace PhononGSIS::detail
{
  namespace
  {
    std::string
    cell_text(const Csv::Cell &cell)
    {
      if (const bool *const flag = std::get_if<bool>(&cell))
        return *flag ? "true" : "false";
      if (const double *const number = std::get_if<double>(&cell))
        return exact(*number);
      const std::string *const given = std::get_if<std::string>(&cell);
      if (given == nullptr)
        return "";

      const bool looks_like_formula =
        trim(*given).find_first_of("=+-@") == 0 && !to_number(*given);
      std::string text = looks_like_formula ? '\'' + *given : *given;
      if (text.find_first_of(",;\"\t\r\n") == std::string::npos)
        return text;
      return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
    }
  } // namespace

  Csv::Csv(const std::vector<std::string> &columns)
  {
    add_row({columns.begin(), columns.end()});
  }

  void
  Csv::add_row(const std::vector<Cell> &cells)
  {
    for (std::size_t i = 0; i < cells.size(); ++i)
      text.append(i > 0 ? "," : "").append(cell_text(cells[i]));
    text += '\n';
  }
} // namespace PhononGSIS::detail
