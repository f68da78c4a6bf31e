#include "meshes/geometry.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{

  std::vector<Vector3>
  positions(const Mesh &mesh, const Mesh::Vertices &vertices)
  {
    std::vector<Vector3> points(vertices.size());
    for (std::size_t i = 0; i < vertices.size(); ++i)
      points[i] = mesh.vertices[vertices[i]];
    return points;
  }

  std::array<Vector3, 2>
  bounding_box(const std::vector<Vector3> &points)
  {
    Vector3 low = points.at(0), high = low;
    for (const Vector3 &point : points)
      for (unsigned int d = 0; d < 3; ++d)
        {
          low[d]  = std::min(low[d], point[d]);
          high[d] = std::max(high[d], point[d]);
        }
    return {{low, high}};
  }

  Vector3
  centre(const std::vector<Vector3> &points)
  {
    return (1. / points.size()) *
           std::accumulate(points.begin(), points.end(), Vector3());
  }

  double
  radius(const std::vector<Vector3> &points)
  {
    const Vector3 middle  = centre(points);
    double        largest = 0;
    for (const Vector3 &point : points)
      largest = std::max(largest, norm(point - middle));
    return largest;
  }

  Vector3
  area_vector(const std::vector<Vector3> &corners)
  {
    if (corners.size() == 2)
      return cross(corners[1] - corners[0], {0, 0, 1});
    if (corners.size() == 3)
      return 0.5 * cross(corners[1] - corners[0], corners[2] - corners[0]);
    return 0.5 * cross(corners[3] - corners[0], corners[2] - corners[1]);
  }

  std::vector<double>
  corner_jacobians(const Mesh &mesh, const Mesh::Vertices &cell)
  {
    const std::vector<Vector3> x          = positions(mesh, cell);
    const bool                 is_simplex = cell.size() == mesh.dimension + 1;

    std::vector<double> jacobians(is_simplex ? 1 : cell.size());
    for (unsigned int c = 0; c < jacobians.size(); ++c)
      {
        std::array<Vector3, 3> edges = {{{}, {}, {0, 0, 1}}};
        for (unsigned int d = 0; d < mesh.dimension; ++d)
          {
            const Vector3 edge =
              is_simplex ? x[d + 1] - x[0] : x[c | 1U << d] - x[c & ~(1U << d)];
            edges[d] = norm(edge) > 0 ? normalized(edge) : edge;
          }
        jacobians[c] = dot(cross(edges[0], edges[1]), edges[2]);
      }
    return jacobians;
  }

  void
  orient(const Mesh &mesh, Mesh::Vertices &cell)
  {
    const std::vector<double> jacobians = corner_jacobians(mesh, cell);
    if (std::accumulate(jacobians.begin(), jacobians.end(), 0.) >= 0)
      return;
    std::swap(cell[1], cell[2]);
    if (cell.size() == 8)
      std::swap(cell[5], cell[6]);
  }

} // namespace PhononGSIS::detail
