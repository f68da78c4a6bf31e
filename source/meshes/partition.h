#pragma once

#include <phonon_gsis/mesh/mesh.h>

namespace PhononGSIS::detail
{
  /**
   * The subdomain of each cell. The mesh is halved again and again across its
   * longest extent. That gives compact, nearly convex pieces, which a sweep
   * enters and leaves only once.
   */
  std::vector<unsigned int>
  partition(const Mesh &mesh, unsigned int n_ranks);
} // namespace PhononGSIS::detail
