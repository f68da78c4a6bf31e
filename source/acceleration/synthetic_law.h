#pragma once

#include "acceleration/closure.h"
#include "boundaries/interfaces.h"
#include "boundaries/walls.h"
#include "hdg/conservation_law.h"

namespace PhononGSIS::detail
{
  /**
   * The synthetic equations of one @p medium as a conservation law for theta
   * and
   * @p n_drifts components of U; with the stabilization and the wall laws that
   * the sweep's upwind flux implies. The result refers to the last three
   * arguments.
   */
  ConservationLaw
  synthetic_law(const ClosureCoefficients &closure,
                const Medium              &medium,
                unsigned int               n_drifts,
                const PhaseSpace          &phase_space,
                const Walls               &walls,
                const Interfaces          &interfaces);

  /**
   * For each region, the mean length of a flight between rough walls; infinite
   * where there are none. Regions that phonons fly between have the same.
   */
  std::vector<double>
  mean_chords(const PhaseSpace &phase_space, const Walls &walls);
} // namespace PhononGSIS::detail
