#pragma once

#include "support/gauss_rule.h"

namespace PhononGSIS::detail
{
  /**
   * Polar angles in (0, pi/2), with weights that average over a hemisphere.
   *
   * This is the Gauss rule in the angle for the weight sin(angle). It converges
   * exponentially for the flux through a wall of any orientation, where a rule
   * in cos(angle) does so only for walls normal to z. The angles are stretched
   * by the trifle that makes the mean of cos^2 exactly 1/3.
   */
  std::vector<QuadratureNode>
  polar_rule(unsigned int n);
} // namespace PhononGSIS::detail
