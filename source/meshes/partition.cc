#include "meshes/geometry.h"
#include "meshes/partition.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    struct Centre
    {
      Vector3      position;
      unsigned int cell;
    };

    using Centres = std::vector<Centre>::iterator;

    /** The axis along which the cells are spread over the most layers. */
    unsigned int
    long_axis(const Mesh &mesh, const Centres begin, const Centres end)
    {
      std::vector<Vector3> points;
      Vector3              widths;
      for (auto c = begin; c != end; ++c)
        {
          const auto [low, high] =
            bounding_box(positions(mesh, mesh.cells[c->cell]));
          widths += high - low;
          points.push_back(c->position);
        }
      const auto [low, high] = bounding_box(points);
      unsigned int axis      = 0;
      for (unsigned int d = 1; d < mesh.dimension; ++d)
        if ((high[d] - low[d]) / widths[d] >
            1.001 * (high[axis] - low[axis]) / widths[axis])
          axis = d;
      return axis;
    }

    void
    bisect(const Mesh                &mesh,
           const Centres              begin,
           const Centres              end,
           const unsigned int         first_rank,
           const unsigned int         n_ranks,
           std::vector<unsigned int> &owners)
    {
      if (n_ranks == 1)
        {
          std::for_each(
            begin, end, [&](const Centre &c) { owners[c.cell] = first_rank; });
          return;
        }
      const unsigned int axis  = long_axis(mesh, begin, end),
                         lower = n_ranks / 2;
      const auto middle        = begin + (end - begin) * lower / n_ranks;
      std::nth_element(
        begin, middle, end, [&](const Centre &a, const Centre &b) {
          return std::pair(a.position[axis], a.cell) <
                 std::pair(b.position[axis], b.cell);
        });
      bisect(mesh, begin, middle, first_rank, lower, owners);
      bisect(mesh, middle, end, first_rank + lower, n_ranks - lower, owners);
    }
  } // namespace

  std::vector<unsigned int>
  partition(const Mesh &mesh, const unsigned int n_ranks)
  {
    std::vector<Centre> centres;
    for (unsigned int cell = 0; n_ranks > 1 && cell < mesh.cells.size(); ++cell)
      centres.push_back({centre(positions(mesh, mesh.cells[cell])), cell});
    std::vector<unsigned int> owners(mesh.cells.size());
    bisect(mesh, centres.begin(), centres.end(), 0, n_ranks, owners);
    return owners;
  }
} // namespace PhononGSIS::detail
