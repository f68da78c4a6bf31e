#pragma once

#include "materials/medium.h"
#include "transport/schedule/sweep_order.h"

namespace PhononGSIS::detail
{
  /** Everything that the distribution depends on: cell, direction and mode. */
  struct PhaseSpace
  {
    const Grid &grid;

    const SweepOrder &order;
    const Media      &media;

    /** Each medium has its own directions. */
    unsigned int
    n_directions() const
    {
      return media[0].directions.size();
    }

    const Medium &
    medium_of(const unsigned int cell) const
    {
      return media[grid.cells[cell].region];
    }

    const Medium &
    medium_at(const unsigned int face, const unsigned int side) const
    {
      return media[grid.faces[face].region[side]];
    }

    /** Zeros for each point and mode of so many faces. */
    FaceArray
    face_array(const std::size_t n_rows) const
    {
      return {n_rows, grid.n_face_points, media.width};
    }
  };
} // namespace PhononGSIS::detail
