#include <phonon_gsis/base/errors.h>

#include "discretization/grid_builder.h"
#include "support/text.h"

#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    using Pair = std::pair<unsigned int, unsigned int>;

    /** Tell each face the regions on both sides, and return the pairs that touch. */
    std::set<Pair>
    find_touching_regions(Grid &grid)
    {
      std::vector<double> regions(2 * grid.faces.size());
      for (const Grid::Cell &cell : grid.cells)
        for (std::size_t f = 0; f < cell.face.size(); ++f)
          regions[2 * cell.face[f] + cell.side[f]] = cell.region;
      grid.add_across(regions);

      std::set<Pair>      pairs;
      std::vector<double> numbers;
      for (std::size_t f = 0; f < grid.faces.size(); ++f)
        {
          Face &face  = grid.faces[f];
          face.region = {{unsigned(regions[2 * f]),
                          unsigned(regions[2 * f + (face.is_wall() ? 0 : 1)])}};
          if (const Pair pair = std::minmax(face.region[0], face.region[1]);
              pair.first != pair.second && pairs.insert(pair).second)
            numbers.insert(numbers.end(),
                           {double(pair.first), double(pair.second)});
        }
      numbers = grid.ranks.all_gather(numbers);
      for (std::size_t i = 0; i < numbers.size(); i += 2)
        pairs.emplace(numbers[i], numbers[i + 1]);
      return pairs;
    }

    /** Add the pairs that are not listed, and return the places of all. */
    std::map<Pair, unsigned int>
    complete_interfaces(const std::set<Pair> &touching, RegionLayout &layout)
    {
      std::map<Pair, unsigned int> places;
      for (const RegionLayout::Interface &interface : layout.interfaces)
        {
          const Pair pair =
            std::minmax(interface.regions[0], interface.regions[1]);
          if (touching.count(pair) == 0)
            throw InputError(
              "Interfaces",
              concat("the regions of ",
                     quote(layout.name_of(interface)),
                     " have no face in common. Remove the pair; or, if they "
                     "should touch, join them in Gmsh with Coherence or "
                     "BooleanFragments."));
          places.emplace(pair, places.size());
        }

      // Groups that both take the problem's own material are one piece of it.
      for (const auto &[from, to] : touching)
        if ((layout.regions[from].given != no_index ||
             layout.regions[to].given != no_index) &&
            places.emplace(Pair(from, to), places.size()).second)
          layout.interfaces.push_back({{{from, to}}});
      return places;
    }
  } // namespace

  void
  find_interfaces(Grid &grid)
  {
    if (grid.layout.regions.size() == 1)
      return;

    const std::map<Pair, unsigned int> places =
      complete_interfaces(find_touching_regions(grid), grid.layout);
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      {
        Face      &face = grid.faces[f];
        const auto found =
          places.find(std::minmax(face.region[0], face.region[1]));
        if (found == places.end())
          continue;

        const RegionLayout::Interface &interface =
          grid.layout.interfaces[found->second];
        face.interface  = found->second;
        face.is_diffuse = !interface.is_transparent;
        for (unsigned int side = 0; side < 2; ++side)
          if (face.has_cell(side))
            {
              grid.accounted.push_back(
                {f,
                 side,
                 grid.account_of(face.interface, grid.end_of(face, side))});
              if (!face.is_diffuse)
                continue;
              face.diffuse_side[side] = grid.diffuse_sides.size();
              grid.diffuse_sides.push_back({f, side});
            }
      }
  }
} // namespace PhononGSIS::detail
