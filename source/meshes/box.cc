#include <phonon_gsis/base/errors.h>

#include "meshes/geometry.h"
#include "meshes/topology.h"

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

    void
    name_boundaries(const Box &box, Mesh &mesh)
    {
      const std::array<const char *, 6> names = {
        {"left", "right", "bottom", "top", "back", "front"}};
      const std::vector<Mesh::Vertices> faces = boundary_faces(mesh);
      for (unsigned int side = 0; side < 2 * box.dimension; ++side)
        {
          const unsigned int axis     = side / 2;
          const double       position = side % 2 == 0 ? 0 : box.size[axis];
          Mesh::Boundary     boundary{names[side], side, {}};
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
    for (unsigned int d = 0; d < box.dimension; ++d)
      {
        if (box.cells[d] == 0 || !(box.size[d] > 0))
          throw InputError("Mesh/Cells",
                           "a box needs a positive size and at least one cell "
                           "along each axis.");
        n_cells[d]    = box.cells[d];
        n_vertices[d] = box.cells[d] + 1;
      }

    Mesh mesh;
    mesh.dimension = box.dimension;
    for_each_index(n_vertices, [&](const Index &index) {
      Vector3 &vertex = mesh.vertices.emplace_back();
      for (unsigned int d = 0; d < box.dimension; ++d)
        vertex[d] =
          box.size[d] * graded(1. * index[d] / n_cells[d], box.grading[d]);
    });

    for_each_index(n_cells, [&](const Index &index) {
      const Mesh::Vertices corners =
        corners_of(index, n_vertices, box.dimension);
      if (box.cell_type == Box::CellType::simplex)
        add_simplices(corners, mesh);
      else
        mesh.cells.push_back(corners);
    });

    name_boundaries(box, mesh);
    return mesh;
  }
} // namespace PhononGSIS
