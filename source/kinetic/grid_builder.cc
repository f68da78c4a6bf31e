#include "kinetic/grid_builder.h"
#include "mesh/geometry.h"

#include <atomic>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    std::vector<Vector3>
    positions_of(const FacePoint *points, const std::size_t n)
    {
      std::vector<Vector3> result(n);
      for (std::size_t k = 0; k < n; ++k)
        result[k] = points[k].position;
      return result;
    }

    Face
    face_with_normal(const std::vector<FacePoint> &points)
    {
      Face face;
      for (const FacePoint &point : points)
        face.normal += point.weight * point.normal;
      face.normal = normalized(face.normal);
      for (const FacePoint &point : points)
        face.is_warped =
          face.is_warped || norm(point.normal - face.normal) > 1e-12;
      return face;
    }

    /** Points relative to the first, rounded to 1e-12 of their extent. */
    std::vector<double>
    shape_key(const std::vector<Vector3> &x)
    {
      const auto [low, high] = bounding_box(x);
      std::vector<double> key;
      for (unsigned int d = 0; d < 3; ++d)
        if (high[d] > low[d])
          {
            const double step =
              std::ldexp(1., std::ilogb(1.01 * (high[d] - low[d])) - 40);
            for (std::size_t v = 1; v < x.size(); ++v)
              key.push_back(step * std::round((x[v][d] - x[0][d]) / step));
          }
      return key;
    }
  } // namespace

  GridBuilder::GridBuilder(const Space              &space,
                           const Subdomain          &subdomain,
                           const std::vector<Patch> &patches,
                           Matrix                    trace_basis)
    : space(space)
    , subdomain(subdomain)
    , mesh(subdomain.mesh)
    , patches(patches)
  {
    static std::atomic<std::size_t> n_grids = 0;
    grid.serial_number                      = ++n_grids;
    grid.dimension                          = space.dimension;
    grid.degree                             = space.degree;
    grid.length_unit                        = space.length_unit;
    grid.n_dofs                             = space.first_dof.back();
    grid.n_face_points                      = trace_basis.rows();
    grid.trace_basis                        = std::move(trace_basis);
    grid.cells.resize(space.n_cells());
  }

  std::vector<unsigned int>
  GridBuilder::attach(const AssembledCell &cell, const unsigned int local)
  {
    const std::vector<FacePoint> &points = cell.points[local];
    const unsigned int            patch  = subdomain.patches[cell.index][local];

    const auto [open, is_new] =
      open_faces.emplace(subdomain.faces[cell.index][local], grid.faces.size());
    const unsigned int        index = open->second, side = is_new ? 0 : 1;
    std::vector<unsigned int> order(points.size());
    if (is_new)
      {
        grid.faces.push_back(face_with_normal(points));
        grid.face_points.insert(
          grid.face_points.end(), points.begin(), points.end());
        std::iota(order.begin(), order.end(), 0);
      }
    else
      {
        order = match_points(positions_of(&grid.point(index, 0), points.size()),
                             positions_of(points.data(), points.size()));
        open_faces.erase(open);
      }

    Face &face       = grid.faces[index];
    face.cell[side]  = cell.index;
    face.local[side] = local;
    if (patch != no_index)
      {
        face.patch[side] = patch;
        face.drop        = patches[face.patch[0]].drop;
        face.translation = patches[face.patch[0]].translation;
      }
    grid.cells[cell.index].face[local] = index;
    grid.cells[cell.index].side[local] = side;
    return order;
  }

  void
  GridBuilder::add(const AssembledCell &cell)
  {
    CellOperators        ops       = cell.operators;
    std::vector<Vector3> landmarks = positions(mesh, mesh.cells[cell.index]);
    for (unsigned int f = 0; f < ops.n_faces; ++f)
      {
        for (const FacePoint &point : cell.points[f])
          ops.area_normals.push_back(point.weight * point.normal);
        const std::vector<unsigned int> order = attach(cell, f);
        ops.reorder_points(f, order);
        for (const unsigned int k : order)
          landmarks.push_back(cell.points[f][k].position);
      }

    const auto [shape, is_new] =
      known_shapes.emplace(shape_key(landmarks), grid.operators.size());
    if (is_new)
      grid.operators.push_back(std::move(ops));
    grid.cells[cell.index].operators = shape->second;
    grid.cells[cell.index].first_dof = space.first_dof[cell.index];
    grid.volume += cell.operators.volume;
  }
} // namespace PhononGSIS::detail
