#pragma once

#include <phonon_gsis/kinetic/boundary_condition.h>
#include <phonon_gsis/mesh/mesh.h>

#include <map>

namespace PhononGSIS::detail
{
  /** Two vertices, the lower first. */
  using Edge = std::pair<unsigned int, unsigned int>;

  /** A cell's or a face's edges, each by the places of its ends among the @p n_corners. */
  std::vector<Edge>
  local_edges(unsigned int n_corners, unsigned int dimension);

  /** For each vertex of a periodic pair's first boundary, the one that faces it on the second. */
  std::map<unsigned int, unsigned int>
  periodic_images(const Mesh &mesh, const Boundaries::Periodic &pair);

  /**
   * The mesh with these @p edges halved, and with those that keep it conforming: their @p periodic
   * images, and the parallel edges of each quadrilateral or hexahedron.
   */
  Mesh
  with_edges_halved(Mesh                                     mesh,
                    const std::vector<Edge>                 &edges,
                    const std::vector<Boundaries::Periodic> &periodic);
} // namespace PhononGSIS::detail
