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
   * The pieces of one angle set's directions in one stage, merged into one
   * order.
   *
   * Neighboring directions have nearly the same order. A cell is solved for all
   * of them at once where that is possible, and else visited again for those
   * that were not ready, so that nothing more is lagged than for each direction
   * alone.
   */
  struct AngleSet
  {
    AngleSet(const Grid                      &grid,
             const SweepOrder                &order,
             const std::vector<Stage::Piece> &pieces,
             unsigned int                     size);

    unsigned int                      first_direction;
    std::vector<Kernel::AngleSetStep> steps;

    /** Those of step after step. */
    std::vector<Kernel::AngleSetFace> faces;
    std::vector<Kernel::StoredCopy>   copies;

    unsigned int n_buffers = 0;
  };
} // namespace PhononGSIS::detail
