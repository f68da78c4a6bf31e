#pragma once

#include "base/large_array.h"
#include "synthetic/front_tree.h"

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
    /** Eliminate all faces but @p kept, whose Schur complement goes to @p
     * complement. */
    Multifrontal(const TraceMatrix               &matrix,
                 const std::vector<unsigned int> &kept,
                 Matrix                          &complement);

    /** Forward substitution. Returns the right-hand side for the kept faces. */
    std::vector<double>
    forward(std::vector<double> &vector);

    /** Back substitution, given the solution on the kept faces. */
    void
    backward(const std::vector<double> &kept_values,
             std::vector<double>       &vector);

  private:
    /** For a front [A B; C D]: A^-1, B and C A^-1. */
    struct Factors
    {
      MatrixView inverse, upper, lower;

      /** For each border face, its place in the parent's front. */
      std::vector<unsigned int> places;

      /** A vector on the pivots and the border. */
      double *values = nullptr;
    };

    /** Places in the storage. Each part is read from start to end in a solve.
     */
    struct Cursors
    {
      double *forward, *backward, *values;
    };

    void
    lay_out(unsigned int front, Cursors &next);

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
    forward(unsigned int front, unsigned int depth, double *vector);
    void
    backward(unsigned int front, unsigned int depth, double *vector);

    const std::size_t        block_size;
    const std::vector<Front> fronts;
    std::vector<Factors>     factors;
    LargeArray               storage;
  };
} // namespace PhononGSIS::detail
