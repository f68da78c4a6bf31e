#pragma once

#include <phonon_gsis/mesh/mesh.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * What a mesh file holds, before it is checked. Every reader gives this, with
   * the file's own numbers and with corners in Gmsh's order, which goes around
   * a quadrilateral.
   */
  struct ElementBlocks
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

    /** By node: Mesh::bulges, where they are not zero. */
    std::map<std::size_t, std::array<double, 3>> bulges;

    /** What Gmsh warned of while it meshed. */
    std::vector<std::string> warnings;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &node_tags &coordinates &blocks &group_names &bulges &warnings;
    }
  };

  /**
   * Have Gmsh's library read a mesh, or mesh a .geo script or a CAD file.
   *
   * Gmsh runs whatever it does not recognize as a script, and also any options
   * file beside a mesh. So it is shown only a lone copy of a mesh whose header
   * has been checked. It works in a child process, as damaged files can crash
   * it.
   */
  ElementBlocks
  read_with_gmsh(const MeshFile &request);

  /** Whether the file's ending is that of a script or a CAD file. */
  bool
  needs_meshing(const std::filesystem::path &file);

  /** The length in metres of the unit that a STEP file declares; else 0. */
  double
  declared_unit(const std::filesystem::path &file);

  /** Whether the file's ending is one that read_with_grid_in() knows. */
  bool
  is_for_grid_in(const std::filesystem::path &file);

  /**
   * By deal.II's GridIn, in a child process too. Boundary ids become groups.
   */
  ElementBlocks
  read_with_grid_in(const std::filesystem::path &file, unsigned int dimension);

  /**
   * An Abaqus input file. GridIn::read_abaqus knows no simplices, keeps only
   * the digits of a surface's name, and takes an element's number for its place
   * in the file, which can silently put a surface elsewhere.
   */
  ElementBlocks
  read_abaqus(const std::vector<std::string> &lines, unsigned int dimension);
} // namespace PhononGSIS::detail
