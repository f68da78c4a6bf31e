#pragma once

#include "kinetic/phase_space.h"

namespace PhononGSIS::detail
{
  /** How an outflow depends on the inflow of one cut: point by point. */
  struct Feed
  {
    /** The number among all ranks' cuts of its direction. */
    unsigned int cut;
    Matrix       block;
  };

  /** A cut or wall where phonons that entered through cuts leave the sample. */
  struct Exit
  {
    /** For a cut, its number as in a Feed; for a wall, the port that a sweep
     * writes. */
    std::size_t index;

    /** How far along its side it lies, in the direction that beams move. */
    double progress;

    std::vector<Feed> feeds;

    /** For each point: the mean length of the flights that end there. */
    std::vector<double> flights;
  };

  /** Where a sweep without scattering carries the cuts' inflow, for one
   * direction. */
  struct Transmission
  {
    /** The number of all ranks' cuts, and the number among them of this rank's
     * first. */
    std::size_t n_cuts = 0, first_own = 0;

    /** This rank's walls. */
    std::vector<Exit> walls;

    /** All ranks' cuts; but each direction's are given to one rank only. */
    std::vector<Exit> cuts;
    bool              is_ours = true;
  };

  std::vector<Transmission>
  measure_transmission(const PhaseSpace &phase_space);
} // namespace PhononGSIS::detail
