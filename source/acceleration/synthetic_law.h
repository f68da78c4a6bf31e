#pragma once

#include "acceleration/closure.h"
#include "boundaries/walls.h"
#include "hdg/conservation_law.h"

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
   * The mean length of a flight between rough walls; infinite where there are
   * none.
   */
  double
  mean_chord(const PhaseSpace &phase_space, const Walls &walls);
} // namespace PhononGSIS::detail
