#include "mesh/box.h"
#include "mesh/serialization.h"
#include "mesh/validation.h"

#include <algorithm>
#include <unordered_set>

namespace PhononGSIS::detail
{
  namespace
  {
    std::size_t
    count_shapes(const Mesh &mesh)
    {
      std::unordered_set<float> shapes;
      for (const Mesh::Vertices &cell : mesh.cells)
        {
          double signature = 0;
          for (std::size_t v = 1; v < cell.size(); ++v)
            signature +=
              dot(mesh.vertices[cell[v]] - mesh.vertices[cell[0]],
                  {std::sqrt(v + 1.), std::cbrt(v + 2.), std::log(v + 3.)});
          shapes.insert(static_cast<float>(signature));
        }
      // Each shape comes with a few orders of its face points.
      return std::min(mesh.cells.size(), 20 * shapes.size());
    }

    MeshOutline
    outline_here(const Mesh &mesh)
    {
      check_mesh(mesh);
      MeshOutline outline;
      outline.frame    = frame_of(mesh);
      outline.n_cells  = mesh.cells.size();
      outline.n_shapes = count_shapes(mesh);
      outline.planes   = planes_of_box(mesh);
      for (const Mesh::Vertices &cell : mesh.cells)
        outline.n_simplices += cell.size() == mesh.dimension + 1 ? 1 : 0;
      for (const Mesh::Boundary &boundary : mesh.boundaries)
        outline.n_faces.push_back(boundary.faces.size());
      return outline;
    }
  } // namespace

  MeshOutline
  MeshOutline::of(const Mesh &mesh)
  {
    return from_first_rank([&] { return outline_here(mesh); });
  }

  Mesh
  frame_of(const Mesh &mesh)
  {
    const auto [low, high] = mesh.bounding_box();
    Mesh frame{mesh.dimension, {low, high}, {}, {}};
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      frame.boundaries.push_back({boundary.name, boundary.number, {}});
    return frame;
  }
} // namespace PhononGSIS::detail
