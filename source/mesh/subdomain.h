#pragma once

#include "mesh/patches.h"

#include <optional>

namespace PhononGSIS::detail
{
  /** One rank's share of a mesh. */
  struct Subdomain
  {
    /**
     * The first rank, which alone has the mesh and its @p patches, sends each
     * rank its share. @p owners gives each cell's subdomain there. World rank r
     * gets subdomain r modulo @p n_subdomains.
     */
    static Subdomain
    receive(const std::optional<Patches>    &patches,
            const std::vector<unsigned int> &owners,
            unsigned int                     n_subdomains);

    /**
     * The cells of this rank, then the ghosts: other ranks' cells that touch
     * them. Only their vertices are here, with the periodic ones aligned.
     */
    Mesh mesh;

    /** For each own cell: its number in the whole mesh, ascending. */
    std::vector<unsigned int> global_cells;

    /** For each ghost: that number, and its subdomain. */
    std::vector<unsigned int> ghost_cells, ghost_owners;

    /**
     * For each own cell and its faces: the face's number in the whole mesh,
     * which a periodic pair shares; and its patch, or no_index.
     */
    std::vector<std::array<unsigned int, max_faces>> faces, patches;

    /** For each own cell: its connected part of the whole mesh. */
    std::vector<unsigned int> parts;

    /** For each connected part: its first cell in the whole mesh. */
    std::vector<unsigned int> first_cells;

    /** The faces whose other side another subdomain has, and that subdomain. */
    std::map<unsigned int, unsigned int> shared_faces;
  };
} // namespace PhononGSIS::detail
