#pragma once

#include "kinetic/phase_space.h"

namespace PhononGSIS::detail
{
  /** How an outflow depends on the inflow of one cut: point by point. */
  struct Feed
  {
    unsigned int cut;
    Matrix       block;
  };

  /** A cut or wall where phonons that entered through cuts leave the sample. */
  struct Exit
  {
    unsigned int face;

    /** The cut, or no_index for a wall; and the port that a sweep writes. */
    unsigned int cut;
    std::size_t  port;

    std::vector<Feed> feeds;

    /** For each point: the mean length of the flights that end there. */
    std::vector<double> flights;
  };

  /** For each direction, where a sweep without scattering carries the cuts'
   * inflow. */
  std::vector<std::vector<Exit>>
  measure_transmission(const PhaseSpace &phase_space);
} // namespace PhononGSIS::detail
