#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /** The header of a mode table: which cell holds what, and in which unit. */
  struct TableHeader
  {
    struct Column
    {
      std::size_t position;

      /** The SI value of the column's unit. */
      double unit;
    };

    /** The header that @p line is, if it names enough of the known columns. */
    static std::optional<TableHeader>
    recognize(const std::string &line);

    char        separator = ',';
    std::size_t n_cells   = 0;

    /** By standard name. */
    std::map<std::string, Column> columns;

    std::vector<std::string> unknown_names;
  };
} // namespace PhononGSIS::detail
