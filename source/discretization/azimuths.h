#pragma once

#include <phonon_gsis/driver/problem.h>

#include "support/communicator.h"

namespace PhononGSIS::detail
{
  /**
   * The @p angles with the fitted rule, for the azimuths along which phonons fly far in the first
   * rank's mesh: those of long flat walls, and of the open lanes of a periodic or mirrored cell.
   * The more directions there are, the more lanes get some.
   *
   * A crystal's directions are fixed to its own axes, and take the gauss rule instead. So do those
   * of a problem without a mesh.
   */
  AngleSettings
  fitted_to(const Problem      &problem,
            AngleSettings       angles,
            const Communicator &ranks);
} // namespace PhononGSIS::detail
