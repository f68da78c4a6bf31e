#pragma once

#include "meshes/patches.h"

namespace PhononGSIS::detail
{
  [[noreturn]] void
  refuse_periodic_pair(const std::string &from,
                       const std::string &to,
                       const std::string &cause);

  /**
   * The mesh's vertices, with each periodic one moved exactly onto its
   * partner's image. @p boundaries has the faces of each of the @p patches.
   */
  std::vector<Vector3>
  aligned_vertices(const Mesh                        &mesh,
                   const std::vector<Mesh::Boundary> &boundaries,
                   std::vector<Patch>                 patches);

  /**
   * Find the mean gradient that gives the drops of the periodic pairs which
   * start at the patches @p sources, all of one connected sample:
   * @code
   *   drop = -(mean gradient of T) . translation
   * @endcode
   * A translation that is a combination of others, as the third of a hexagon
   * is, must have the same combination of drops; if not, that is an InputError.
   * Such drops are rid of their rounding errors.
   */
  void
  fit_mean_gradient(const std::vector<unsigned int> &sources,
                    std::vector<Patch>              &patches);

  /**
   * The part of @p v at right angles to the orthonormal vectors of @p basis.
   */
  Vector3
  without_components(Vector3 v, const std::vector<Vector3> &basis);
} // namespace PhononGSIS::detail
