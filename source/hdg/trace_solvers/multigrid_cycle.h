#pragma once

#include "hdg/trace_solvers/trace_map.h"
#include "hdg/trace_solvers/trace_operator.h"

namespace PhononGSIS::detail
{
  /**
   * A V-cycle for some components of the traces, whose system is elliptic.
   *
   * The finest level is smoothed by Chebyshev's iteration on the faces' own
   * blocks. The next has one constant for each face and component, and from
   * there ML's smoothed aggregation takes over. ML alone would need the whole
   * matrix assembled, and one thread would read it five times in a cycle.
   */
  class MultigridCycle
  {
  public:
    using Vector = std::vector<double>;

    MultigridCycle(const TraceMatrix &blocks, BlockPart part);

    /** An approximation of A^-1 @p r. */
    Vector
    apply(const Vector &r) const;

    /** A. */
    const TraceOperator matrix;

  private:
    /** D^-1 @p r, where D has each face's own block. */
    Vector
    divide(const Vector &r) const;

    double
    largest_eigenvalue() const;

    /** Improve @p x, given its residual @p r. */
    void
    smooth(Vector r, Vector &x) const;

    void
    add_coarse_correction(const Vector &r, Vector &x) const;

    const Grid       &grid;
    const std::size_t block_size, n_trace;

    /** The blocks of D^-1, one below the other. */
    Matrix inverse_diagonal;

    /** Of the eigenvalues of D^-1 A. */
    double upper_bound = 0;

    const TraceMap                      constants;
    std::unique_ptr<Epetra_FECrsMatrix> coarse_matrix;
    std::unique_ptr<Epetra_Operator>    coarse_cycle;
  };
} // namespace PhononGSIS::detail
