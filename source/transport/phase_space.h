#pragma once

#include "materials/medium.h"
#include "transport/schedule/sweep_order.h"

namespace PhononGSIS::detail
{
  /** Everything that the distribution depends on: cell, direction and mode. */
  struct PhaseSpace
  {
    const Grid                   &grid;
    const std::vector<Direction> &directions;
    const SweepOrder             &order;
    const Medium                 &medium;

    unsigned int
    n_modes() const
    {
      return medium.modes.size();
    }

    /** Zeros for each point and mode of so many faces. */
    FaceArray
    face_array(const std::size_t n_rows) const
    {
      return {n_rows, grid.n_face_points, n_modes()};
    }
  };
} // namespace PhononGSIS::detail
