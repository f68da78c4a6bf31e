#pragma once

#include "transport/kernel/kernel.h"
#include "transport/schedule/sweep_order.h"

namespace PhononGSIS::detail
{
  /**
   * How many directions the kernel takes at once. With few modes, neighboring
   * directions fill the rest of the lanes.
   */
  unsigned int
  angle_set_size(unsigned int n_modes, unsigned int lanes);

  /**
   * The pieces of one angle set's directions in one task, merged into one
   * order.
   *
   * Neighboring directions have nearly the same order. A cell is solved for all
   * of them at once where that is possible, and else visited again for those
   * that were not ready, so that nothing more is lagged than for each direction
   * alone.
   */
  struct AngleSet
  {
    unsigned int                      first_direction;
    std::vector<Kernel::AngleSetStep> steps;

    /** Those of step after step. */
    std::vector<Kernel::AngleSetFace> faces;
    std::vector<Kernel::StoredCopy>   copies;

    unsigned int n_buffers = 0;
  };

  /** Merge each of several lists of @p pieces, for angle sets of this @p size. */
  std::vector<AngleSet>
  merge_angle_sets(const Grid                                   &grid,
                   const SweepOrder                             &order,
                   const std::vector<std::vector<Stage::Piece>> &pieces,
                   unsigned int                                  size);
} // namespace PhononGSIS::detail
