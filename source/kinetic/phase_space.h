#pragma once

#include <phonon_gsis/material/material.h>

#include "kinetic/sweep_order.h"

namespace PhononGSIS::detail
{
  /** Everything that the distribution depends on: cell, direction and mode. */
  struct PhaseSpace
  {
    const Grid                   &grid;
    const std::vector<Direction> &directions;
    const SweepOrder             &order;

    /** In the solver's units. */
    const Material &material;

    unsigned int
    n_modes() const
    {
      return material.modes.size();
    }

    /** The number of values in a port: one for each point and mode. */
    std::size_t
    port_size() const
    {
      return std::size_t(grid.n_face_points) * n_modes();
    }
  };
} // namespace PhononGSIS::detail
