#pragma once

#include "synthetic/trace_matrix.h"

namespace PhononGSIS::detail
{
  class FaceSolver
  {
  public:
    /** What an iterative solver took; the worst of several solves. */
    struct Effort
    {
      unsigned int iterations = 0;

      /** Whether it gave up before it had reached the accuracy. */
      bool has_failed = false;
    };

    virtual ~FaceSolver() = default;

    /**
     * Replace this rank's contributions to the right-hand sides, one in each
     * row, by the solutions, to a relative @p accuracy or better.
     */
    virtual Effort
    solve(const MatrixView &vectors, double accuracy) = 0;
  };

  /** Factored once. */
  std::unique_ptr<FaceSolver>
  make_direct_solver(const Grid &grid, const TraceMatrix &matrix);

  /** GMRES with algebraic multigrid, for the first component and for the
   * others. */
  std::unique_ptr<FaceSolver>
  make_multigrid_solver(const Grid &grid, const TraceMatrix &matrix);
} // namespace PhononGSIS::detail
