#pragma once

#include <phonon_gsis/driver/problem.h>

#include "support/constants.h"

namespace PhononGSIS::detail
{
  /** The regions of a mesh, which share no cell, and what lies between them. */
  struct RegionLayout
  {
    struct Region
    {
      std::string  name;
      unsigned int material_id = 0;

      /** Its place in Problem::regions; no_index takes the problem's material. */
      unsigned int given = no_index;
    };

    struct Interface
    {
      /** From and to. */
      std::array<unsigned int, 2> regions;

      /** Its place in Problem::interfaces; no_index is diffuse mismatch. */
      unsigned int given = no_index;

      bool is_transparent = false;
    };

    /** If not, one region without a name has all cells. */
    bool
    is_divided() const
    {
      return !regions[0].name.empty();
    }

    unsigned int
    region_of(unsigned int material_id) const;

    /**
 * For each region, the first of those that have its modes: they all take the
 * problem's own material, or transparent interfaces join them.
 */
    std::vector<unsigned int>
    families() const;

    /** "from -> to". */
    std::string
    name_of(const Interface &interface) const;

    std::vector<Region>    regions = {Region()};
    std::vector<Interface> interfaces;
  };

  /**
   * Look up the regions and interfaces of a @p problem among the @p groups of a
   * mesh's cells, or throw an InputError. If there are any, the groups become
   * the regions, with their material ids as numbers. The groups that the
   * problem names keep all their cells, and the others take what is left.
   */
  RegionLayout
  lay_out_regions(const Problem             &problem,
                  std::vector<Mesh::Region> &groups,
                  std::size_t                n_cells);
} // namespace PhononGSIS::detail
