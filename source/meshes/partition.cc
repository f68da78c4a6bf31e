#include "meshes/geometry.h"
#include "meshes/partition.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    struct Centre
    {
      Vector3      position, widths;
      unsigned int cell;
    };

    using Centres = std::vector<Centre>::iterator;

    /** The axis along which the cells are spread over the most layers. */
    unsigned int
    long_axis(const unsigned int dimension,
              const Centres      begin,
              const Centres      end)
    {
      std::vector<Vector3> points;
      Vector3              widths;
      for (auto c = begin; c != end; ++c)
        {
          widths += c->widths;
          points.push_back(c->position);
        }
      const auto [low, high] = bounding_box(points);
      unsigned int axis      = 0;
      for (unsigned int d = 1; d < dimension; ++d)
        if ((high[d] - low[d]) / widths[d] >
            1.001 * (high[axis] - low[axis]) / widths[axis])
          axis = d;
      return axis;
    }

    void
    bisect(const unsigned int         dimension,
           const Centres              begin,
           const Centres              end,
           const unsigned int         first_piece,
           const unsigned int         n_pieces,
           std::vector<unsigned int> &owners)
    {
      if (n_pieces == 1)
        {
          std::for_each(
            begin, end, [&](const Centre &c) { owners[c.cell] = first_piece; });
          return;
        }
      const unsigned int axis  = long_axis(dimension, begin, end),
                         lower = n_pieces / 2;
      const auto middle        = begin + (end - begin) * lower / n_pieces;
      std::nth_element(
        begin, middle, end, [&](const Centre &a, const Centre &b) {
          return std::pair(a.position[axis], a.cell) <
                 std::pair(b.position[axis], b.cell);
        });
      bisect(dimension, begin, middle, first_piece, lower, owners);
      bisect(
        dimension, middle, end, first_piece + lower, n_pieces - lower, owners);
    }
  } // namespace

  CellExtent::CellExtent(const std::vector<Vector3> &points)
    : middle(centre(points))
  {
    const auto [low, high] = bounding_box(points);
    widths                 = high - low;
  }

  std::vector<unsigned int>
  partition(const std::vector<CellExtent> &cells,
            const unsigned int             dimension,
            const unsigned int             n_pieces)
  {
    std::vector<Centre> centres;
    centres.reserve(cells.size());
    for (unsigned int cell = 0; cell < cells.size(); ++cell)
      centres.push_back({cells[cell].middle, cells[cell].widths, cell});

    std::vector<unsigned int> owners(cells.size());
    bisect(dimension, centres.begin(), centres.end(), 0, n_pieces, owners);
    return owners;
  }

  std::vector<unsigned int>
  partition(const Mesh &mesh, const unsigned int n_pieces)
  {
    std::vector<CellExtent> cells;
    cells.reserve(mesh.cells.size());
    for (const Mesh::Vertices &cell : mesh.cells)
      cells.emplace_back(positions(mesh, cell));
    return partition(cells, mesh.dimension, n_pieces);
  }
} // namespace PhononGSIS::detail
