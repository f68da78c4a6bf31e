#pragma once

#include "output/csv.h"

#include <map>

namespace PhononGSIS::detail
{
  /** study.csv and study.pvd. A point may bring columns that the earlier ones
   * lack. */
  class StudyTable
  {
  public:
    using Row = std::vector<std::pair<std::string, Csv::Cell>>;

    /** @p picture is the point's VTU file for ParaView to show, or empty. */
    void
    add(const Row &row, const std::string &picture);

    const std::string &
    csv() const
    {
      return table.text;
    }

    /** Empty while there is nothing to show. */
    std::string
    pvd() const;

  private:
    void
    append(const std::map<std::string, Csv::Cell> &row);

    std::vector<std::string>                      columns;
    std::vector<std::map<std::string, Csv::Cell>> rows;
    Csv                                           table{{}};
    std::string                                   data_sets;
  };
} // namespace PhononGSIS::detail
