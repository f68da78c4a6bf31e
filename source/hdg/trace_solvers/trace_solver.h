#pragma once

#include "hdg/trace_matrix.h"

namespace PhononGSIS::detail
{
  /** Solves the condensed system for the traces on the faces. */
  class TraceSystemSolver
  {
  public:
    /** What an iterative solver took; the worst of several solves. */
    struct Effort
    {
      unsigned int iterations = 0;

      /** Whether it gave up before it had reached the accuracy. */
      bool has_failed = false;
    };

    virtual ~TraceSystemSolver() = default;

    /**
     * Replace this rank's contributions to the right-hand sides, one in each
     * row, by the solutions, to a relative @p accuracy or better.
     */
    virtual Effort
    solve(MatrixView vectors, double accuracy) = 0;
  };

  /** What to tell the user when a solve has failed. */
  constexpr const char *multigrid_failure =
    "multigrid reached its limit of iterations without converging. Set "
    "Solver/Trace solver = direct, or use less stretched cells.";

  /** Factored once, all of it through Amesos. */
  std::unique_ptr<TraceSystemSolver>
  make_trilinos_solver(const Grid &grid, const TraceMatrix &matrix);

  /** Factored once, each subdomain by a Multifrontal. */
  std::unique_ptr<TraceSystemSolver>
  make_direct_solver(const Grid &grid, const TraceMatrix &matrix);

  /**
   * GMRES with algebraic multigrid, for the first component and for the others.
   */
  std::unique_ptr<TraceSystemSolver>
  make_multigrid_solver(const Grid &grid, const TraceMatrix &matrix);
} // namespace PhononGSIS::detail
