#include "base/constants.h"
#include "mesh/geometry.h"
#include "mesh/subdomain.h"

#include <boost/pending/disjoint_sets.hpp>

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

    std::vector<unsigned int>
    partition(const Mesh &mesh, const unsigned int n_ranks)
    {
      std::vector<Centre> centres;
      for (unsigned int cell = 0; n_ranks > 1 && cell < mesh.cells.size();
           ++cell)
        centres.push_back({centre(positions(mesh, mesh.cells[cell])), cell});
      std::vector<unsigned int> owners(mesh.cells.size());
      bisect(mesh, centres.begin(), centres.end(), 0, n_ranks, owners);
      return owners;
    }

    /** The faces of all cells, with the sides of a periodic pair adjacent too.
     */
    std::vector<CellFace>
    joined_faces(const Mesh &mesh, const Patches &patches)
    {
      std::vector<CellFace> faces = sorted_cell_faces(mesh);
      for (CellFace &face : faces)
        if (const Patches::Membership *const member = patches.find(face.key))
          face.key = member->joint_key;
      std::stable_sort(
        faces.begin(), faces.end(), [](const CellFace &a, const CellFace &b) {
          return a.key < b.key;
        });
      return faces;
    }
  } // namespace

  Subdomain::Subdomain(const Patches     &patches,
                       const unsigned int rank,
                       const unsigned int n_ranks)
    : mesh(patches.aligned_mesh())
  {
    const std::vector<unsigned int> owners = partition(mesh, n_ranks);
    const std::vector<CellFace>     faces  = joined_faces(mesh, patches);

    boost::disjoint_sets_with_storage<> connected(mesh.cells.size());
    for (std::size_t i = 0; i + 1 < faces.size(); ++i)
      if (const unsigned int a = faces[i].cell, b = faces[i + 1].cell;
          faces[i].key == faces[i + 1].key)
        {
          connected.union_set(a, b);
          if ((owners[a] == rank) != (owners[b] == rank))
            shared_faces[faces[i].key] = owners[a] + owners[b] - rank;
        }

    std::map<std::size_t, unsigned int> part_numbers;
    std::vector<Mesh::Vertices>         own_cells;
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      {
        const auto [part, is_new] =
          part_numbers.emplace(connected.find_set(cell), first_cells.size());
        if (is_new)
          first_cells.push_back(cell);
        if (owners[cell] != rank)
          continue;
        global_cells.push_back(cell);
        parts.push_back(part->second);
        own_cells.push_back(std::move(mesh.cells[cell]));
      }
    mesh.cells = std::move(own_cells);
    mesh.boundaries.clear();
  }
} // namespace PhononGSIS::detail
