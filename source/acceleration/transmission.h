#pragma once

#include "transport/phase_space.h"

namespace PhononGSIS::detail
{
  /**
   * How an outflow depends on the inflow of one lagged face: point by point.
   */
  struct Feed
  {
    /** The number among all ranks' lagged faces of its direction. */
    unsigned int lagged;
    Matrix       block;
  };

  /**
   * A lagged face or wall where phonons that entered through lagged faces leave
   * the sample.
   */
  struct Exit
  {
    /**
     * For a lagged face, its number as in a Feed; for a wall, the face flux
     * that a sweep writes.
     */
    std::size_t index;

    /** How far along its side it lies, in the direction that beams move. */
    double progress;

    std::vector<Feed> feeds;

    /** For each point: the mean length of the flights that end there. */
    std::vector<double> flights;

    /** The region that those flights cross. */
    unsigned int region;
  };

  /**
   * Where a sweep without scattering carries the lagged faces' inflow, for one
   * direction.
   */
  struct Transmission
  {
    /**
     * The number of all ranks' lagged faces, and the number among them of this
     * rank's first.
     */
    std::size_t n_lagged = 0, first_own = 0;

    /** This rank's walls, and its sides of diffuse interfaces. */
    std::vector<Exit> walls;

    /**
     * All ranks' lagged faces; but each direction's are given to one rank only.
     */
    std::vector<Exit> lagged_faces;
    bool              is_ours = true;
  };

  std::vector<Transmission>
  measure_transmission(const PhaseSpace &phase_space);
} // namespace PhononGSIS::detail
