#include <phonon_gsis/base/errors.h>

#include "meshes/patches.h"
#include "meshes/regions.h"
#include "support/text.h"

#include <algorithm>
#include <map>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Gives each cell to one group. */
    class RegionClaims
    {
    public:
      RegionClaims(const std::vector<Mesh::Region> &groups,
                   const std::size_t                n_cells)
        : owners(n_cells, no_index)
        , groups(groups)
      {}

      /** Give the group of this name all its cells, and return its place. */
      unsigned int
      claim(const std::string &name, const std::string &entry)
      {
        const Mesh::Region &group = require(name, entry);
        const unsigned int  place = &group - groups.data();
        for (const unsigned int cell : group.cells)
          if (cell >= owners.size())
            throw InputError(entry,
                             "the region " + quote(group.name) +
                               " has a cell that does not exist.");
          else if (const unsigned int other =
                     std::exchange(owners[cell], place);
                   other != no_index && other != place)
            throw InputError(
              entry,
              concat("the regions ",
                     quote(groups[other].name),
                     " and ",
                     quote(group.name),
                     " share cells, but a cell has one material. Name only "
                     "groups that do not overlap; in Gmsh, put each surface or "
                     "volume into one of them."));
        return place;
      }

      std::vector<unsigned int> owners;

    private:
      const Mesh::Region &
      require(const std::string &name, const std::string &entry) const
      {
        if (const Mesh::Region *const found = find_group(groups, name);
            found != nullptr && !found->cells.empty())
          return *found;

        std::vector<std::string> names;
        for (const Mesh::Region &group : groups)
          if (!group.cells.empty())
            names.push_back(group.name);
        if (names.empty())
          throw InputError(entry,
                           "the mesh has no region " + quote(name) +
                             ", nor any other. Divide a box with Mesh/Layers, "
                             "or give a mesh physical groups.");
        throw InputError(entry,
                         no_such_group("region", "regions", name, names));
      }

      const std::vector<Mesh::Region> &groups;
    };

    /** The regions are still the places of their groups. */
    std::vector<RegionLayout::Interface>
    find_interfaces(const Problem &problem, RegionClaims &claims)
    {
      std::vector<RegionLayout::Interface> interfaces;
      std::set<std::set<unsigned int>>     pairs;
      for (const auto &[from, to, condition, entry] : problem.interfaces)
        {
          const std::string name = quote(concat(from, " -> ", to));
          if (!condition)
            throw InputError(
              entry, "the condition of " + name + " is a null pointer.");

          const std::array<unsigned int, 2> ends = {
            {claims.claim(from, entry), claims.claim(to, entry)}};
          if (ends[0] == ends[1])
            throw InputError(
              entry,
              name + " joins a region to itself. Make two regions of it.");
          if (!pairs.insert({ends[0], ends[1]}).second)
            throw InputError(entry,
                             "the interface " + name +
                               " has two conditions. Keep one of them.");
          interfaces.push_back(
            {ends,
             unsigned(interfaces.size()),
             condition->type() == InterfaceCondition::Type::transparent});
        }
      return interfaces;
    }
  } // namespace

  unsigned int
  RegionLayout::region_of(const unsigned int material_id) const
  {
    for (unsigned int region = 1; region < regions.size(); ++region)
      if (regions[region].material_id == material_id)
        return region;
    return 0;
  }

  std::vector<unsigned int>
  RegionLayout::families() const
  {
    std::vector<unsigned int> first;
    for (const Region &region : regions)
      first.push_back(std::find_if(regions.begin(),
                                   regions.end(),
                                   [&](const Region &other) {
                                     return other.given == region.given;
                                   }) -
                      regions.begin());
    for (const Interface &interface : interfaces)
      if (const unsigned int a = first[interface.regions[0]],
          b                    = first[interface.regions[1]];
          interface.is_transparent)
        std::replace(
          first.begin(), first.end(), std::max(a, b), std::min(a, b));
    return first;
  }

  std::string
  RegionLayout::name_of(const Interface &interface) const
  {
    return regions[interface.regions[0]].name + " -> " +
           regions[interface.regions[1]].name;
  }

  RegionLayout
  lay_out_regions(const Problem             &problem,
                  std::vector<Mesh::Region> &groups,
                  const std::size_t          n_cells)
  {
    if (problem.regions.empty() && problem.interfaces.empty())
      return {};

    RegionClaims                         claims(groups, n_cells);
    std::map<unsigned int, unsigned int> given;
    for (const Problem::Region &region : problem.regions)
      if (!given
             .emplace(claims.claim(region.name, "Region " + region.name),
                      given.size())
             .second)
        throw InputError("Region " + region.name,
                         "this region is defined twice, perhaps once by its "
                         "number. Keep one of the two.");
    RegionLayout layout{{}, find_interfaces(problem, claims)};

    // Of the other groups the smallest go first, as one that holds the whole
    // sample would leave them nothing.
    std::multimap<std::size_t, unsigned int> by_size;
    unsigned int                             highest = 0;
    for (unsigned int g = 0; g < groups.size(); ++g)
      {
        by_size.emplace(groups[g].cells.size(), g);
        highest = std::max(highest, groups[g].number);
      }
    for (const auto &[size, g] : by_size)
      for (const unsigned int cell : std::exchange(groups[g].cells, {}))
        if (cell < n_cells && claims.owners[cell] == no_index)
          claims.owners[cell] = g;
    groups.push_back({"unnamed", ++highest, {}});
    for (unsigned int cell = 0; cell < n_cells; ++cell)
      groups[std::min<std::size_t>(claims.owners[cell], groups.size() - 1)]
        .cells.push_back(cell);

    std::vector<unsigned int> region_of_group;
    std::set<unsigned int>    ids;
    for (Mesh::Region &group : groups)
      {
        const auto found = given.find(region_of_group.size());
        region_of_group.push_back(layout.regions.size());
        if (group.cells.empty())
          continue;
        group.number =
          ids.insert(group.number).second ? group.number : ++highest;
        layout.regions.push_back(
          {group.name.empty() ? std::to_string(group.number) : group.name,
           group.number,
           found == given.end() ? no_index : found->second});
      }
    for (RegionLayout::Interface &interface : layout.interfaces)
      for (unsigned int &end : interface.regions)
        end = region_of_group[end];
    return layout;
  }
} // namespace PhononGSIS::detail
