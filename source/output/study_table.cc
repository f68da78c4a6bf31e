#include "output/study_table.h"
#include "output/vtu_text.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  void
  StudyTable::add(const Row &row, const std::string &picture)
  {
    const std::size_t n_before = columns.size();
    for (const auto &cell : row)
      if (std::find(columns.begin(), columns.end(), cell.first) ==
          columns.end())
        columns.push_back(cell.first);
    if (columns.size() > n_before)
      {
        table = Csv(columns);
        for (const auto &earlier : rows)
          append(earlier);
      }
    append(rows.emplace_back(row.begin(), row.end()));

    if (!picture.empty())
      data_sets += data_set_text(rows.size(), picture);
  }

  void
  StudyTable::append(const std::map<std::string, Csv::Cell> &row)
  {
    std::vector<Csv::Cell> cells(columns.size());
    for (std::size_t i = 0; i < columns.size(); ++i)
      if (const auto cell = row.find(columns[i]); cell != row.end())
        cells[i] = cell->second;
    table.add_row(cells);
  }

  std::string
  StudyTable::pvd() const
  {
    return data_sets.empty() ? "" : pvd_text(data_sets);
  }
} // namespace PhononGSIS::detail
