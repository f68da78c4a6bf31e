#pragma once

#include "kinetic/walls.h"
#include "synthetic/closure.h"
#include "synthetic/conservation_law.h"

namespace PhononGSIS::detail
{
  /**
   * The synthetic equations as a conservation law for theta and, where there is
   * normal scattering, U; with the stabilization and the wall laws that the
   * sweep's upwind flux implies. The result refers to @p phase_space's
   * directions.
   */
  ConservationLaw
  synthetic_law(const ClosureCoefficients &closure,
                const PhaseSpace          &phase_space,
                const Walls               &walls);

  /**
   * How far the closure should let a phonon fly: half of the mean chord between
   * rough walls, which gave the fewest sweeps. Infinite where there are none.
   */
  double
  wall_path(const PhaseSpace &phase_space, const Walls &walls);
} // namespace PhononGSIS::detail
