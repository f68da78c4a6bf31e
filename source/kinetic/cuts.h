#pragma once

#include "kinetic/face_temperatures.h"
#include "kinetic/inlet.h"
#include "kinetic/phase_space.h"

// A cut's lagged values are f on its upwind side, before any periodic drop.
namespace PhononGSIS::detail
{
  std::vector<Inlet>
  cut_inlets(const PhaseSpace &phase_space);

  /** Fill the ports that the cuts read. */
  void
  impose_cuts(const PhaseSpace       &phase_space,
              const FaceTemperatures &theta,
              const double           *lagged,
              std::vector<double>    &ports);

  /** What the sweep wrote at each cut, minus what it read. */
  void
  cut_residual(const PhaseSpace          &phase_space,
               const std::vector<double> &ports,
               double                    *residual);
} // namespace PhononGSIS::detail
