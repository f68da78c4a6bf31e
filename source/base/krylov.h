#pragma once

#include "base/communicator.h"

namespace PhononGSIS::detail
{
  /**
   * One cycle of GMRES for A d = r, one step at a time, on vectors whose
   * entries are spread over ranks. Unlike deal.II's solver, it gives its best
   * solution at any step, and its sums do not depend on the number of threads.
   */
  class GmresCycle
  {
  public:
    using Vector = std::vector<double>;

    GmresCycle(const Communicator &ranks, Vector r);

    /** The vector that A is to be applied to next. */
    const Vector &
    direction() const
    {
      return basis.back();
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

    /** For flexible GMRES, where A was applied to other @p directions. */
    Vector
    solution(const std::vector<Vector> &directions) const;

    /**
     * After a step, the residual has the direction of cosine direction() - sine
     * (its direction before). This is that cosine and sine.
     */
    std::pair<double, double>
    last_rotation() const
    {
      return rotations.back();
    }

  private:
    /** Take the basis out of @p v, and add the amounts to @p amounts. */
    void
    orthogonalize(Vector &v, Vector &amounts) const;

    /** Append @p v to the basis at unit length, and return its length. */
    double
    append(Vector v);

    const Communicator &ranks;
    std::vector<Vector> basis;

    /** The Hessenberg matrix's columns after Givens's rotations, and those. */
    std::vector<Vector>                    triangle;
    std::vector<std::pair<double, double>> rotations;
    Vector                                 rotated_rhs;
    double                                 first_residual;
  };
} // namespace PhononGSIS::detail
