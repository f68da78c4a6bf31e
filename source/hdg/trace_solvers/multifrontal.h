#pragma once

#include "hdg/trace_solvers/front_tree.h"
#include "support/memory.h"

namespace PhononGSIS::detail
{
  /**
   * A block LU factorization of a subdomain's trace system, on threads.
   *
   * The matrix comes in dense blocks and needs no pivoting beyond each front. A
   * solver that knows this is several times faster than a general one, both to
   * factor and to solve, and needs no MPI.
   */
  class Multifrontal
  {
  public:
    /**
     * Eliminate all faces but @p kept, whose Schur complement goes to
     * @p complement.
     */
    Multifrontal(const TraceMatrix               &matrix,
                 const std::vector<unsigned int> &kept,
                 Matrix                          &complement);

    /**
     * Forward substitution on each row. Returns the right-hand sides for the
     * kept faces, which the caller replaces by the solutions.
     */
    Eigen::Map<Matrix>
    forward(const MatrixView &vectors);

    void
    backward(const MatrixView &vectors);

  private:
    /** For a front [A B; C D]: A^-1, B and C A^-1. */
    struct Factors
    {
      Eigen::Map<Matrix>
      upper() const
      {
        return {backward, n, m};
      }

      Eigen::Map<Matrix>
      inverse() const
      {
        return {backward + n * m, n, n};
      }

      Eigen::Map<Matrix>
      lower() const
      {
        return {forward, m, n};
      }

      /** The unknowns of the pivots, and of the border. */
      Eigen::Index n = 0, m = 0;

      /** The entries that forward and backward substitution read. */
      double *forward = nullptr, *backward = nullptr;

      /** For each border face, its place in the parent's front. */
      std::vector<unsigned int> places;

      /** The length of the earlier fronts' vectors. */
      std::size_t first_value = 0;
    };

    /**
     * Places in the storage. Each part is read from start to end in a solve.
     */
    struct Cursors
    {
      double *forward, *backward;
    };

    void
    lay_out(unsigned int front, Cursors &next);

    /** A front's vectors: rows on its pivots and its border. */
    Eigen::Map<Matrix>
    values_of(unsigned int front, Eigen::Index n_vectors);

    template <typename Work>
    void
    for_each_child(unsigned int front,
                   unsigned int depth,
                   const Work  &work) const;

    /** Fill in A, B and C, and return D. */
    Matrix
    assemble(unsigned int        front,
             const TraceMatrix  &matrix,
             std::vector<Matrix> updates);
    Matrix
    factor(unsigned int front, unsigned int depth, const TraceMatrix &matrix);
    void
    forward(unsigned int front, unsigned int depth, const MatrixView &vectors);
    void
    backward(unsigned int front, unsigned int depth, const MatrixView &vectors);

    const std::size_t        block_size;
    const std::vector<Front> fronts;
    std::vector<Factors>     factors;
    LargeArray               storage;
    std::size_t              n_values = 0;
    std::vector<double>      values;
  };
} // namespace PhononGSIS::detail
