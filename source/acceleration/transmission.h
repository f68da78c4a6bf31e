#pragma once

#include "acceleration/gates.h"

namespace PhononGSIS::detail
{
  /** How an outflow depends on the inflow of one gate: point by point. */
  struct Feed
  {
    /** The number among all ranks' gates of its loop. */
    unsigned int gate;
    Matrix       block;
  };

  /** A gate or wall where phonons that entered through gates leave the cells. */
  struct Exit
  {
    /** For a gate, its number as in a Feed; for a wall, the face flux that a sweep writes. */
    std::size_t index;

    /** How far along its side it lies, in the direction that beams move. */
    double progress;

    std::vector<Feed> feeds;

    /** For each point: the mean length of the flights that end there. */
    std::vector<double> flights;

    /** Those of the flights. */
    unsigned int region, direction;
  };

  /**
 * Where a sweep without scattering carries the gates' inflow, for one loop: a
 * direction and its mirror images.
 */
  struct Transmission
  {
    struct OwnGate
    {
      /** As in a Feed, and Gate::inflow. */
      std::size_t number, inflow;
    };

    unsigned int         n_directions = 0;
    std::size_t          n_gates      = 0;
    std::vector<OwnGate> own_gates;

    /** This rank's walls, and its sides of diffuse interfaces. */
    std::vector<Exit> walls;

    /** All ranks' gates. Only the owner has them, which is the rank that closes the loop. */
    std::vector<Exit> gates;
    unsigned int      owner = 0;

    /**
 * Whether each gate had probes of its own. Otherwise some feeds are put down to
 * the wrong gate, and T holds for a few laps only. Its inverse would do harm.
 */
    bool is_sharp = false;
  };

  std::vector<Transmission>
  measure_transmission(const TransportOperator &transport, const Walls &walls);
} // namespace PhononGSIS::detail
