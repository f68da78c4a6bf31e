#include "discretization/connected_parts.h"

#include <boost/pending/disjoint_sets.hpp>

#include <map>

namespace PhononGSIS::detail
{
  // Each part is known by its lowest cell, which is passed from rank to rank.
  ConnectedParts::ConnectedParts(
    const Grid                              &grid,
    const std::function<bool(const Face &)> &closed)
    : of_cell(grid.cells.size())
  {
    const auto joins = [&](const Face &face) {
      return !closed || !closed(face);
    };
    boost::disjoint_sets_with_storage<> sets(grid.cells.size());
    for (const Face &face : grid.faces)
      if (face.has_cell(0) && face.has_cell(1) && joins(face))
        sets.union_set(face.cell[0], face.cell[1]);

    const double                  offset = grid.ranks.offset(grid.cells.size());
    std::map<std::size_t, double> lowest;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      lowest.emplace(sets.find_set(cell), offset + cell);

    for (bool has_fallen = true; grid.ranks.any(has_fallen);)
      {
        const auto own_label = [&](const Face &face) -> double & {
          return lowest.at(sets.find_set(std::min(face.cell[0], face.cell[1])));
        };
        std::vector<double> labels(2 * grid.faces.size());
        for (const std::vector<unsigned int> &faces : grid.shared_faces)
          for (const unsigned int f : faces)
            labels[2 * f + (grid.faces[f].has_cell(0) ? 0 : 1)] =
              own_label(grid.faces[f]);
        grid.add_across(labels);

        has_fallen = false;
        for (const std::vector<unsigned int> &faces : grid.shared_faces)
          for (const unsigned int f : faces)
            if (const double least = std::min(labels[2 * f], labels[2 * f + 1]);
                least < own_label(grid.faces[f]) && joins(grid.faces[f]))
              std::tie(own_label(grid.faces[f]), has_fallen) =
                std::pair(least, true);
      }

    std::vector<double> firsts;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      if (lowest.at(sets.find_set(cell)) == offset + cell)
        firsts.push_back(offset + cell);
    firsts = grid.ranks.all_gather(firsts);
    for (const double first : firsts)
      first_cells.push_back(first >= offset &&
                                first < offset + grid.cells.size() ?
                              static_cast<unsigned int>(first - offset) :
                              no_index);
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      of_cell[cell] = std::lower_bound(firsts.begin(),
                                       firsts.end(),
                                       lowest.at(sets.find_set(cell))) -
                      firsts.begin();
  }

} // namespace PhononGSIS::detail
