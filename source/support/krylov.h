#pragma once

#include "support/communicator.h"
#include "support/complex.h"

namespace PhononGSIS::detail
{
  /** The first @p size entries of each part of the sum of factors[i] vectors[i]. */
  std::vector<double>
  combination(const std::vector<Complex>             &factors,
              const std::vector<std::vector<double>> &vectors,
              std::size_t                             size,
              unsigned int                            n_parts);

  /**
   * One cycle of GMRES for A d = r, one step at a time, on vectors whose
   * entries are spread over ranks. Unlike deal.II's solver, it gives its best
   * solution at any step, and its sums do not depend on the number of threads.
   */
  class GmresCycle
  {
  public:
    using Vector = std::vector<double>;

    /** A vector of two parts is complex. With one, all factors stay real. */
    GmresCycle(const Communicator &ranks, Vector r, unsigned int n_parts = 1);

    /** The vector that A is to be applied to next. */
    const Vector &
    direction() const
    {
      return vectors.back();
    }

    /** Take a step with @p image = A direction(). */
    void
    extend(Vector image);

    unsigned int
    n_steps() const
    {
      return triangle.size();
    }

    /** The norm of r - A solution(). */
    double
    residual() const;

    Vector
    solution() const;

    /** The orthonormal basis of the Krylov space. */
    const std::vector<Vector> &
    basis() const
    {
      return vectors;
    }

    /**
     * The solution's factors in that basis. In flexible GMRES they belong to
     * the vectors that A was applied to instead.
     */
    std::vector<Complex>
    factors() const;

    /** The residual's component along its direction; see last_rotation(). */
    double
    signed_residual() const
    {
      return rotated_rhs.back().real();
    }

    /**
     * After a step, the residual has the direction of cosine direction() - sine
     * (its direction before). This is that cosine and sine.
     */
    std::pair<Complex, double>
    last_rotation() const
    {
      return rotations.back();
    }

  private:
    /** Take the basis out of @p v, and add the amounts to @p amounts. */
    void
    orthogonalize(Vector &v, std::vector<Complex> &amounts) const;

    /** Append @p v to the basis at unit length, and return its length. */
    double
    append(Vector v);

    const Communicator &ranks;
    const unsigned int  n_parts;
    std::vector<Vector> vectors;

    /** The Hessenberg matrix's columns after Givens's rotations, and those. */
    std::vector<std::vector<Complex>>       triangle;
    std::vector<std::pair<Complex, double>> rotations;
    std::vector<Complex>                    rotated_rhs;
    double                                  first_residual;
  };
} // namespace PhononGSIS::detail
