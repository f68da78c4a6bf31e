#pragma once

#include <phonon_gsis/driver/problem.h>

#include "base/reuse.h"
#include "kinetic/sweep_order.h"

namespace PhononGSIS::detail
{
  /** The part of the set-up that neither the material nor the walls' values
   * enter. */
  struct Geometry
  {
    /** Within a study, points that differ only in those share one. */
    static std::shared_ptr<const Geometry>
    get(const Problem                &problem,
        const Patches                &patches,
        const std::vector<Direction> &directions,
        unsigned int                  n_groups);

    Geometry(const Problem                &problem,
             const Patches                &patches,
             const std::vector<Direction> &directions,
             unsigned int                  n_groups,
             unsigned int                  bundle_size);

    /** The ranks of this rank's direction group, and its share of the mesh. */
    const Communicator ranks;
    const Subdomain    subdomain;

    const std::shared_ptr<const Space> space;
    const Grid                         grid;
    const SweepOrder                   order;
  };

  /** The mesh, the degree, and which faces form which patch. */
  Fingerprint
  fingerprint_of_space(const Problem &problem, const Patches &patches);
} // namespace PhononGSIS::detail
