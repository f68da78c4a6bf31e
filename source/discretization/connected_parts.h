#pragma once

#include "discretization/grid.h"

#include <functional>

namespace PhononGSIS::detail
{
  /** The parts of the sample that hang together. All ranks number them alike. */
  struct ConnectedParts
  {
    /** Faces that are @p closed join nothing. */
    explicit ConnectedParts(
      const Grid                              &grid,
      const std::function<bool(const Face &)> &closed = nullptr);

    std::vector<unsigned int> of_cell;

    /** For each part: its first cell if that is this rank's, or no_index. */
    std::vector<unsigned int> first_cells;
  };
} // namespace PhononGSIS::detail
