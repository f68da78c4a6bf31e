#pragma once

#include <phonon_gsis/base/log.h>
#include <phonon_gsis/base/vector3.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace PhononGSIS
{
  /**
   * A conforming mesh with named boundaries: triangles and quadrilaterals,
   * tetrahedra, or hexahedra.
   */
  struct Mesh
  {
    using Vertices = std::vector<unsigned int>;

    /** A group of boundary faces. Groups may overlap. */
    struct Boundary
    {
      std::string           name;
      std::optional<int>    number;
      std::vector<Vertices> faces;
    };

    /** A group of cells, which may overlap others too. */
    struct Region
    {
      std::string name;

      /**
       * In the Triangulation, a cell's material id is that of its region, or
       * without regions that of its first group.
       */
      unsigned int number;

      std::vector<unsigned int> cells;
    };

    unsigned int dimension = 2;

    /** In metres. */
    std::vector<Vector3> vertices;

    /** The vertices of each cell, in deal.II's order. */
    std::vector<Vertices> cells;

    std::vector<Boundary> boundaries;

    std::vector<Region> regions = {};

    /**
 * For each vertex of a mesh that was made from a shape with curves, and else empty: the step that puts the
 * facets around it onto the true surface, on average. The error estimate uses it.
 */
    std::vector<Vector3> bulges = {};

    /** The lowest and highest corner of the box around the mesh. */
    std::array<Vector3, 2>
    bounding_box() const;

    /** The longest edge of that box. */
    double
    size() const;
  };

  /**
   * A rectangle or cuboid with a corner at the origin. Its boundaries are left
   * and right (x), bottom and top (y), back and front (z), numbered 0 to 5.
   */
  struct Box
  {
    enum class CellType
    {
      simplex,
      tensor
    };

    unsigned int                dimension = 2;
    Vector3                     size      = {1e-6, 1e-6, 1e-6};
    std::array<unsigned int, 3> cells     = {{20, 20, 20}};
    CellType                    cell_type = CellType::simplex;

    /**
     * For each axis, g in t -> (1 + tanh(g (2t - 1)) / tanh g) / 2, which
     * crowds the cells towards both ends. Zero leaves them uniform.
     */
    Vector3 grading = {};

    struct Layer
    {
      std::string name;
      double      thickness;
    };

    /**
 * From left to right. If there are any, they take the place of the size along
 * x, and each has the cells and the grading of that axis. Layers of one name
 * are one region. The regions are numbered from 0.
 */
    std::vector<Layer> layers = {};
  };

  Mesh
  make_mesh(const Box &box);

  /**
   * A mesh of Gmsh, Abaqus, COMSOL or any format of deal.II's GridIn; or a Gmsh
   * script (.geo) or a CAD file (.step), which is meshed. The ending of its
   * name tells which.
   */
  struct MeshFile
  {
    std::filesystem::path path;
    unsigned int          dimension = 2;

    /** The length in metres of one unit in the file. */
    double scale = 1;

    /**
     * For a file that is meshed: the largest cell in metres, or 0 for Gmsh's
     * choice.
     */
    double cell_size = 0;

    /** For such a file too: how often Gmsh then halves every edge, with the new nodes on the true surfaces. */
    unsigned int refinements = 0;
  };

  Mesh
  make_mesh(const MeshFile &file, Log &log);

  /**
   * Make a boundary of the faces whose centres are where @p is_there says. They
   * leave the boundaries that they were in.
   */
  void
  name_boundary(Mesh                                       &mesh,
                const std::string                          &name,
                const std::function<bool(const Vector3 &)> &is_there,
                Log                                        &log);

  /** The mesh with every edge halved. Curved boundaries keep their facets. */
  Mesh
  refined(Mesh mesh);
} // namespace PhononGSIS
