#include "hdg/trace_solvers/front_tree.h"

#include <metis.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The faces that are not kept, in METIS's order of elimination. */
    std::vector<unsigned int>
    dissect(const TraceMatrix &matrix, const std::vector<unsigned int> &kept)
    {
      std::vector<idx_t> vertex_of_face(matrix.n_faces());
      for (const unsigned int face : kept)
        vertex_of_face[face] = -1;
      std::vector<unsigned int> faces;
      for (unsigned int face = 0; face < matrix.n_faces(); ++face)
        if (vertex_of_face[face] == 0)
          {
            vertex_of_face[face] = faces.size();
            faces.push_back(face);
          }

      std::vector<idx_t> starts = {0}, neighbors;
      for (const unsigned int face : faces)
        {
          for (const unsigned int other : matrix.neighbors(face))
            if (other != face && vertex_of_face[other] >= 0)
              neighbors.push_back(vertex_of_face[other]);
          starts.push_back(neighbors.size());
        }
      if (neighbors.empty())
        return faces;

      idx_t              n = faces.size();
      std::vector<idx_t> permutation(n), inverse(n);
      if (METIS_NodeND(&n,
                       starts.data(),
                       neighbors.data(),
                       nullptr,
                       nullptr,
                       permutation.data(),
                       inverse.data()) != METIS_OK)
        throw std::bad_alloc();
      std::vector<unsigned int> order(n);
      for (idx_t i = 0; i < n; ++i)
        order[i] = faces[permutation[i]];
      return order;
    }

    /**
     * Merging fronts stores some zeros, but makes fewer and larger matrices.
     */
    bool
    is_worth_merging(const Front      &child,
                     const Front      &parent,
                     const std::size_t block_size)
    {
      const std::size_t n_pivots =
        (child.pivots.size() + parent.pivots.size()) * block_size;
      const std::size_t width = parent.pivots.size() + parent.border.size();
      return n_pivots <= 16 ||
             (n_pivots <= 384 && 20 * (width - child.border.size()) <= width);
    }
  } // namespace

  std::vector<Front>
  make_front_tree(const TraceMatrix               &matrix,
                  const std::vector<unsigned int> &kept)
  {
    const std::vector<unsigned int> order = dissect(matrix, kept);
    const std::size_t block_size = matrix.block_size, root = order.size();
    std::vector<std::size_t> place(matrix.n_faces(), root);
    for (std::size_t i = 0; i < order.size(); ++i)
      place[order[i]] = i;
    const auto is_earlier = [&](const unsigned int a, const unsigned int b) {
      return std::pair(place[a], a) < std::pair(place[b], b);
    };

    // A merged front is left empty, and nothing refers to it.
    std::vector<Front> fronts(root + 1);
    for (std::size_t i = 0; i < root; ++i)
      {
        Front &front = fronts[i];
        front.pivots = {order[i]};
        for (const unsigned int other : matrix.neighbors(order[i]))
          if (place[other] > i)
            front.border.push_back(other);
        for (const unsigned int child : front.children)
          front.border.insert(front.border.end(),
                              fronts[child].border.begin() + 1,
                              fronts[child].border.end());
        std::sort(front.border.begin(), front.border.end(), is_earlier);
        front.border.erase(
          std::unique(front.border.begin(), front.border.end()),
          front.border.end());

        for (const unsigned int index : std::exchange(front.children, {}))
          if (Front &child = fronts[index];
              is_worth_merging(child, front, block_size))
            {
              front.pivots.insert(
                front.pivots.end(), child.pivots.begin(), child.pivots.end());
              front.children.insert(front.children.end(),
                                    child.children.begin(),
                                    child.children.end());
              child = {};
            }
          else
            front.children.push_back(index);
        fronts[front.border.empty() ? root : place[front.border[0]]]
          .children.push_back(i);
      }
    fronts[root].border = kept;
    return fronts;
  }
} // namespace PhononGSIS::detail
