#pragma once

#include "kinetic/grid.h"

namespace PhononGSIS::detail
{
  /**
   * The condensed system: for each face, a dense block for each face that it
   * meets. On a shared face, each rank holds what its own cell contributes.
   */
  using TraceMatrix = std::vector<std::map<unsigned int, Matrix>>;

  class FaceSolver
  {
  public:
    virtual ~FaceSolver() = default;

    /**
     * Replace this rank's contributions to the right-hand side by the solution,
     * to a relative @p accuracy or better. Returns the iterations that it took.
     */
    virtual unsigned int
    solve(std::vector<double> &vector, double accuracy) = 0;
  };

  /** Factored once. */
  std::unique_ptr<FaceSolver>
  make_direct_solver(const Grid &grid, TraceMatrix matrix);

  /** GMRES with algebraic multigrid, for the first component and for the
   * others. */
  std::unique_ptr<FaceSolver>
  make_multigrid_solver(const Grid &grid, TraceMatrix matrix);
} // namespace PhononGSIS::detail
