#pragma once

#include "mesh/patches.h"

namespace PhononGSIS::detail
{
  /**
   * One rank's share of a mesh. The mesh is halved again and again across its
   * longest extent. That gives compact, nearly convex pieces, which a sweep
   * enters and leaves only once.
   */
  struct Subdomain
  {
    Subdomain(const Patches &patches, unsigned int rank, unsigned int n_ranks);

    /** The cells of this rank, on the whole mesh's vertices, periodic ones
     * aligned. */
    Mesh mesh;

    /** For each cell: its number in the whole mesh, and its connected part of
     * that. */
    std::vector<unsigned int> global_cells;
    std::vector<unsigned int> parts;

    /** For each connected part: its first cell in the whole mesh. */
    std::vector<unsigned int> first_cells;

    /** By their joint keys: the faces whose other side another rank has, and
     * that rank. */
    std::map<FaceKey, unsigned int> shared_faces;
  };
} // namespace PhononGSIS::detail
