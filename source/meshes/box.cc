#include <phonon_gsis/base/errors.h>

#include "meshes/geometry.h"
#include "meshes/topology.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    using Index = std::array<unsigned int, 3>;

    double
    graded(const double t, const double g)
    {
      return g == 0 ? t : (1 + std::tanh(g * (2 * t - 1)) / std::tanh(g)) / 2;
    }

    /**
     * Call @p visit for all indices below @p end, the first running fastest.
     */
    template <typename Visit>
    void
    for_each_index(const Index &end, const Visit &visit)
    {
      for (unsigned int k = 0; k < end[2]; ++k)
        for (unsigned int j = 0; j < end[1]; ++j)
          for (unsigned int i = 0; i < end[0]; ++i)
            visit(Index{{i, j, k}});
    }

    Mesh::Vertices
    corners_of(const Index       &cell,
               const Index       &n_vertices,
               const unsigned int dimension)
    {
      Mesh::Vertices corners(1U << dimension);
      for (unsigned int c = 0; c < corners.size(); ++c)
        corners[c] = cell[0] + c % 2 +
                     n_vertices[0] * (cell[1] + c / 2 % 2 +
                                      n_vertices[1] * (cell[2] + c / 4));
      return corners;
    }

    /**
     * Cut a square or cube into one simplex for each path along its edges from
     * the lowest corner to the highest. Opposite faces are then cut alike.
     */
    void
    add_simplices(const Mesh::Vertices &corners, Mesh &mesh)
    {
      Index axes = {{0, 1, 2}};
      do
        {
          Mesh::Vertices simplex = {corners[0]};
          for (unsigned int step = 0, corner = 0; step < mesh.dimension; ++step)
            simplex.push_back(corners[corner += 1U << axes[step]]);
          orient(mesh, simplex);
          mesh.cells.push_back(simplex);
      } while (
        std::next_permutation(axes.begin(), axes.begin() + mesh.dimension));
    }

    std::vector<double>
    coordinates_along(const Box &box, const unsigned int axis)
    {
      const std::vector<Box::Layer> whole = {{"", box.size[axis]}};
      std::vector<double>           x     = {0};
      for (const Box::Layer &layer :
           axis == 0 && !box.layers.empty() ? box.layers : whole)
        {
          if (box.cells[axis] == 0 || !(layer.thickness > 0))
            throw InputError("Mesh/Cells",
                             "a box needs a positive size and at least one "
                             "cell along each axis.");
          const double start = x.back();
          for (unsigned int i = 1; i <= box.cells[axis]; ++i)
            x.push_back(start +
                        layer.thickness *
                          graded(1. * i / box.cells[axis], box.grading[axis]));
        }
      return x;
    }

    /** Put the cells from @p first on into the region of this name. */
    void
    add_to_region(const std::string &name, const std::size_t first, Mesh &mesh)
    {
      auto region = std::find_if(mesh.regions.begin(),
                                 mesh.regions.end(),
                                 [&](const Mesh::Region &known) {
                                   return fold(known.name) == fold(name);
                                 });
      if (region == mesh.regions.end())
        region = mesh.regions.insert(region,
                                     {name, unsigned(mesh.regions.size()), {}});
      for (std::size_t cell = first; cell < mesh.cells.size(); ++cell)
        region->cells.push_back(cell);
    }

    void
    name_boundaries(const Box &box, Mesh &mesh)
    {
      const std::array<const char *, 6> names = {
        {"left", "right", "bottom", "top", "back", "front"}};
      const std::vector<Mesh::Vertices> faces = boundary_faces(mesh);
      for (unsigned int side = 0; side < 2 * box.dimension; ++side)
        {
          const unsigned int axis = side / 2;
          const double       position =
            side % 2 == 0 ? 0 : mesh.vertices.back()[axis];
          Mesh::Boundary boundary{names[side], side, {}};
          for (const Mesh::Vertices &face : faces)
            if (std::all_of(
                  face.begin(), face.end(), [&](const unsigned int v) {
                    return mesh.vertices[v][axis] == position;
                  }))
              boundary.faces.push_back(face);
          mesh.boundaries.push_back(boundary);
        }
    }
  } // namespace

  Mesh
  make_mesh(const Box &box)
  {
    if (box.dimension != 2 && box.dimension != 3)
      throw InputError("Dimension", "a box has 2 or 3 dimensions.");

    Index n_cells = {{1, 1, 1}}, n_vertices = {{1, 1, 1}};
    std::array<std::vector<double>, 3> coordinates;
    for (unsigned int d = 0; d < box.dimension; ++d)
      {
        coordinates[d] = coordinates_along(box, d);
        n_vertices[d]  = coordinates[d].size();
        n_cells[d]     = n_vertices[d] - 1;
      }

    Mesh mesh;
    mesh.dimension = box.dimension;
    for_each_index(n_vertices, [&](const Index &index) {
      Vector3 &vertex = mesh.vertices.emplace_back();
      for (unsigned int d = 0; d < box.dimension; ++d)
        vertex[d] = coordinates[d][index[d]];
    });

    for_each_index(n_cells, [&](const Index &index) {
      const Mesh::Vertices corners =
        corners_of(index, n_vertices, box.dimension);
      const std::size_t first = mesh.cells.size();
      if (box.cell_type == Box::CellType::simplex)
        add_simplices(corners, mesh);
      else
        mesh.cells.push_back(corners);
      if (!box.layers.empty())
        add_to_region(box.layers[index[0] / box.cells[0]].name, first, mesh);
    });

    name_boundaries(box, mesh);
    return mesh;
  }
} // namespace PhononGSIS
