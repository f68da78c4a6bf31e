#include <phonon_gsis/base/errors.h>

#include "discretization/connected_parts.h"
#include "discretization/grid_builder.h"
#include "meshes/geometry.h"
#include "meshes/periodicity.h"
#include "support/text.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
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

    void
    set_normal(const FacePoint *points, const unsigned int n, Face &face)
    {
      Vector3 sum;
      for (unsigned int k = 0; k < n; ++k)
        sum += points[k].weight * points[k].normal;
      face.normal = normalized(sum);
      face.is_warped =
        std::any_of(points, points + n, [&](const FacePoint &point) {
          return norm(point.normal - face.normal) > 1e-12;
        });
    }

    void
    find_mean_gradients(Grid &grid)
    {
      const ConnectedParts parts(grid);
      const std::size_t    n = grid.patches.size();
      std::vector<double>  touches(parts.first_cells.size() * n);
      for (const auto &[face, side, patch] : grid.boundary)
        touches[parts.of_cell[grid.faces[face].cell[side]] * n + patch] = 1;
      grid.ranks.sum(touches);

      for (std::size_t part = 0; part < parts.first_cells.size(); ++part)
        {
          std::vector<unsigned int> sources;
          for (unsigned int p = 0; p < n; ++p)
            if (touches[part * n + p] > 0 && grid.patches[p].partner > p)
              sources.push_back(p);
          fit_mean_gradient(sources, grid.patches);
        }
    }
  } // namespace

  std::vector<unsigned int>
  GridBuilder::match(const unsigned int face, const std::vector<Vector3> &given)
  {
    const std::vector<Vector3> wanted = grid.positions(face, 1);
    std::vector<unsigned int>  order  = match_points(wanted, given);
    for (std::size_t k = 0; k < order.size(); ++k)
      if (norm(wanted[k] - given[order[k]]) >
          1e-7 * radius(wanted) + 1e-13 * (norm(wanted[k]) + grid.length_unit))
        gap = wanted[k];
    return order;
  }

  std::vector<unsigned int>
  GridBuilder::attach(const AssembledCell::Side &own)
  {
    const auto [open, is_new] = open_faces.insert(
      {own.identity.number, {grid.faces.size(), own.identity.other_rank}});
    const unsigned int index = open->second.first, side = is_new ? 0 : 1;
    if (!is_new || own.identity.other_rank == no_index)
      open_faces.erase(open);

    Grid::Cell &cell   = grid.cells.back();
    Face       &face   = is_new ? grid.faces.emplace_back() : grid.faces[index];
    face.cell[side]    = grid.cells.size() - 1;
    face.local[side]   = cell.face.size();
    face.face_no[side] = own.face_no;
    face.subface[side] = own.subface;
    face.patch[side]   = own.patch;
    if (own.patch != no_index)
      face.patch[1 - side] = grid.patches[own.patch].partner.value_or(no_index);
    cell.face.push_back(index);
    cell.side.push_back(side);

    if (!is_new)
      {
        std::vector<Vector3> given;
        given.reserve(own.points.size());
        for (const FacePoint &point : own.points)
          given.push_back(point.position);
        return match(index, given);
      }
    set_normal(own.points.data(), own.points.size(), face);
    grid.face_points.insert(
      grid.face_points.end(), own.points.begin(), own.points.end());
    std::vector<unsigned int> order(own.points.size());
    std::iota(order.begin(), order.end(), 0);
    return order;
  }

  void
  GridBuilder::add(AssembledCell cell)
  {
    CellOperators &ops = cell.operators;
    grid.cells.push_back({no_index, grid.n_dofs, cell.region, {}, {}});
    grid.n_dofs += ops.n_dofs;
    grid.volume += ops.volume;
    grid.most_faces = std::max(grid.most_faces, ops.n_faces);

    std::vector<Vector3> landmarks = std::move(cell.vertices);
    for (unsigned int f = 0; f < ops.n_faces; ++f)
      {
        const std::vector<unsigned int> order = attach(cell.sides[f]);
        ops.reorder_points(f, order);
        for (const unsigned int k : order)
          landmarks.push_back(cell.sides[f].points[k].position);
      }

    const auto [shape, is_new] =
      known_shapes.emplace(shape_key(landmarks), grid.operators.size());
    if (is_new)
      grid.operators.push_back(std::move(ops));
    grid.cells.back().operators = shape->second;
  }

  /** Become side 1 of the face whose points the @p message holds. */
  void
  GridBuilder::adopt(const unsigned int index, const double *&message)
  {
    const std::vector<Vector3> own  = grid.positions(index, 0);
    Face                      &face = grid.faces[index];
    for (auto *const by_side :
         {&face.cell, &face.local, &face.patch, &face.face_no, &face.subface})
      std::swap((*by_side)[0], (*by_side)[1]);

    FacePoint *const points =
      &grid.face_points[std::size_t(index) * grid.n_face_points];
    for (unsigned int k = 0; k < grid.n_face_points; ++k, message += 7)
      points[k] = {{message[0], message[1], message[2]},
                   {message[3], message[4], message[5]},
                   message[6]};
    set_normal(points, grid.n_face_points, face);

    Grid::Cell &cell         = grid.cells[face.cell[1]];
    cell.side[face.local[1]] = 1;
    CellOperators ops        = grid.operators[cell.operators];
    ops.reorder_points(face.local[1], match(index, own));
    cell.operators = grid.operators.size();
    grid.operators.push_back(std::move(ops));
  }

  void
  GridBuilder::join_neighbors()
  {
    // Both ranks list their shared faces in the order of the faces' numbers.
    std::map<unsigned int, std::vector<unsigned int>> by_rank;
    for (const auto &open : open_faces)
      by_rank[open.second.second].push_back(open.second.first);
    Assert(by_rank.count(grid.ranks.rank()) == 0, dealii::ExcInternalError());

    Communicator::Messages messages;
    for (const auto &[rank, faces] : by_rank)
      {
        std::vector<double> &message = messages.emplace_back();
        for (unsigned int i = 0; i < faces.size(); ++i)
          {
            grid.faces[faces[i]].neighbor     = grid.neighbors.size();
            grid.faces[faces[i]].shared_index = i;
            for (unsigned int k = 0;
                 grid.ranks.rank() < rank && k < grid.n_face_points;
                 ++k)
              {
                const auto &[x, n, weight] = grid.point(faces[i], k);
                message.insert(message.end(),
                               {x[0], x[1], x[2], n[0], n[1], n[2], weight});
              }
          }
        grid.neighbors.push_back(rank);
        grid.shared_faces.push_back(faces);
      }

    messages = grid.ranks.exchange(grid.neighbors, messages);
    for (std::size_t n = 0; n < messages.size(); ++n)
      if (const double *message = messages[n].data();
          grid.neighbors[n] < grid.ranks.rank())
        for (const unsigned int face : grid.shared_faces[n])
          adopt(face, message);
  }

  void
  GridBuilder::finish()
  {
    join_neighbors();
    grid.ranks.together([&] {
      if (gap)
        throw InputError(
          "Mesh",
          concat("the two sides of a face are apart near ",
                 point_text(*gap, grid.dimension),
                 " m. Cells are straight-edged, so a hanging node must lie on "
                 "the straight face of its coarse neighbor. "
                 "After refining on a curved manifold, GridTools::transform "
                 "with the identity puts it there."));
    });

    grid.volume = grid.ranks.sum(grid.volume);
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      for (unsigned int side = 0; side < 2; ++side)
        if (const Face &face = grid.faces[f];
            face.patch[side] != no_index && face.has_cell(side))
          grid.boundary.push_back({f, side, face.patch[side]});
    grid.accounted = grid.boundary;
    find_interfaces(grid);
    find_mean_gradients(grid);
  }
} // namespace PhononGSIS::detail
