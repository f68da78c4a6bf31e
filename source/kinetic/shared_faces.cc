// Joining a subdomain's grid to its neighbors'. A shared face is the same Face
// on both ranks, each lacking one cell. The lower rank is side 0 and orders its
// points.

#include "kinetic/grid_builder.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    void
    append(const Vector3 &v, std::vector<double> &message)
    {
      message.insert(message.end(), v.components.begin(), v.components.end());
    }

    Vector3
    take_vector(const double *&message)
    {
      message += 3;
      return {message[-3], message[-2], message[-1]};
    }

    void
    describe(const Grid          &grid,
             const unsigned int   face,
             std::vector<double> &message)
    {
      append(grid.faces[face].normal, message);
      message.push_back(grid.faces[face].is_warped ? 1 : 0);
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        {
          append(grid.point(face, k).position, message);
          append(grid.point(face, k).normal, message);
          message.push_back(grid.point(face, k).weight);
        }
    }

    /** Become side 1 of the face that @p message describes. */
    void
    adopt(Grid &grid, const unsigned int index, const double *&message)
    {
      Face &face = grid.faces[index];
      std::swap(face.cell[0], face.cell[1]);
      std::swap(face.local[0], face.local[1]);
      std::swap(face.patch[0], face.patch[1]);
      face.drop        = -face.drop;
      face.translation = -1 * face.translation;
      face.normal      = take_vector(message);
      face.is_warped   = *message++ != 0;

      std::vector<Vector3> own, agreed;
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        {
          FacePoint &point =
            grid.face_points[std::size_t(index) * grid.n_face_points + k];
          own.push_back(point.position);
          point = {take_vector(message), take_vector(message), *message++};
          agreed.push_back(point.position);
        }

      Grid::Cell &cell         = grid.cells[face.cell[1]];
      cell.side[face.local[1]] = 1;
      CellOperators ops        = grid.operators[cell.operators];
      ops.reorder_points(face.local[1], match_points(agreed, own));
      cell.operators = grid.operators.size();
      grid.operators.push_back(std::move(ops));
    }
  } // namespace

  void
  GridBuilder::join_neighbors(const Communicator &ranks)
  {
    std::map<unsigned int, std::vector<unsigned int>> by_rank;
    for (const auto &[number, rank] : subdomain.shared_faces)
      by_rank[rank].push_back(open_faces.at(number));

    grid.ranks = ranks;
    Communicator::Messages messages(by_rank.size());
    for (const auto &[rank, faces] : by_rank)
      {
        for (unsigned int i = 0; i < faces.size(); ++i)
          {
            Face &face        = grid.faces[faces[i]];
            face.neighbor     = grid.neighbors.size();
            face.shared_index = i;
            if (face.patch[0] != no_index)
              face.patch[1] = patches[face.patch[0]].partner.value();
            if (ranks.rank() < rank)
              describe(grid, faces[i], messages[face.neighbor]);
          }
        grid.neighbors.push_back(rank);
        grid.shared_faces.push_back(faces);
      }

    messages = ranks.exchange(grid.neighbors, messages);
    for (std::size_t n = 0; n < messages.size(); ++n)
      if (const double *message = messages[n].data();
          grid.neighbors[n] < ranks.rank())
        for (const unsigned int face : grid.shared_faces[n])
          adopt(grid, face, message);
    grid.volume = ranks.sum(grid.volume);

    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      for (unsigned int side = 0; side < 2; ++side)
        if (const Face &face = grid.faces[f];
            face.patch[side] != no_index && face.has_cell(side))
          grid.boundary.push_back({f, side, face.patch[side]});
  }
} // namespace PhononGSIS::detail
