#pragma once

#include "discretization/grid.h"

namespace PhononGSIS::detail
{
  /**
   * A cell's table in terms of another cell's. Cells that are affine images of
   * each other, as all triangles are, have the same traces up to a factor and
   * the same derivatives up to a change of axes. A few tables then serve a
   * whole mesh, and stay in the fastest cache.
   */
  struct SharedTable
  {
    const CellOperators *prototype;
    double               trace_factor;

    /**
     * derivative(d) is the sum of axes[d][e] times the prototype's
     * derivative(e).
     */
    std::array<Vector3, 3> axes;
  };

  /**
   * For each of the grid's operators. One that is like no other is its own
   * prototype.
   */
  std::vector<SharedTable>
  share_tables(const Grid &grid);
} // namespace PhononGSIS::detail
