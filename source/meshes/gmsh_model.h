#pragma once

#include <phonon_gsis/base/vector3.h>

#include "support/cache.h"

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /** What Gmsh finds in a file, with Gmsh's numbers and orders. */
  struct GmshModel
  {
    /** The elements of one type on one curve, surface or volume. */
    struct Block
    {
      unsigned int             dimension;
      int                      entity;
      std::vector<int>         physical_groups;
      unsigned int             order;
      unsigned int             corners_per_element;
      std::vector<std::size_t> corners;

      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &dimension &entity &physical_groups &order &corners_per_element
          &corners;
      }
    };

    std::vector<std::size_t> node_tags;
    std::vector<double>      coordinates;
    std::vector<Block>       blocks;

    /** By dimension and number. */
    std::map<std::pair<int, int>, std::string> group_names;

    /** What Gmsh warned of while it ran a script. */
    std::vector<std::string> warnings;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &node_tags &coordinates &blocks &group_names &warnings;
    }
  };

  /**
   * Have Gmsh's library read a mesh, or mesh a .geo script in @p dimension.
   *
   * Gmsh runs whatever it does not recognize as a script, and also any options
   * file beside a mesh. So it is shown only a lone copy of a file whose header
   * has been checked. It works in a child process, as damaged files can crash
   * it.
   */
  std::shared_ptr<const GmshModel>
  load_gmsh_model(const std::filesystem::path &file,
                  unsigned int                 dimension,
                  const Cache                 &cache);
} // namespace PhononGSIS::detail
