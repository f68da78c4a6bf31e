#pragma once

#include <phonon_gsis/driver/problem.h>

#include "fe/local_cells.h"
#include "kinetic/sweep_order.h"

namespace PhononGSIS::detail
{
  /** The whole mesh, as far as this rank knows it. */
  struct WholeMesh
  {
    /** Throws an InputError on all ranks if the boundaries do not fit the mesh.
     */
    WholeMesh(const Problem &problem, const MeshOutline &outline);

    const MeshOutline &outline;

    /** On the first rank only. */
    std::optional<Patches> with_faces;

    /** The walls in their order, then the periodic pairs. */
    std::vector<Patch> patches;
  };

  /** The part of the set-up that neither the material nor the walls' values
   * enter. */
  struct Geometry
  {
    /** Within a study, points that differ only in those share one. */
    static std::shared_ptr<const Geometry>
    get(const Problem                &problem,
        const WholeMesh              &whole,
        const std::vector<Direction> &directions,
        unsigned int                  n_groups);

    Geometry(const WholeMesh              &whole,
             unsigned int                  degree,
             const std::vector<Direction> &directions,
             unsigned int                  n_groups,
             unsigned int                  bundle_size);

    /** The ranks of this rank's direction group. */
    const Communicator ranks;

    /** Null unless p4est divides the mesh. */
    const std::shared_ptr<const LocalCells> forest;

    const Subdomain                    subdomain;
    const std::shared_ptr<const Space> space;
    const Grid                         grid;
    const SweepOrder                   order;
  };
} // namespace PhononGSIS::detail
