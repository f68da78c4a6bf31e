#pragma once

#include "discretization/grid.h"
#include "transport/kernel/kernel.h"

namespace PhononGSIS::detail
{
  /**
   * The basis in which a triangle's upwind matrix is block triangular.
   *
   * A direction enters a triangle through one face only, or leaves it through
   * one only. Call that face the base, and take the orthogonal polynomials
   * phi_jk of degree k whose trace on the base is Legendre's P_j (Dubiner, J.
   * Sci. Comput. 6, 345 (1991)). The base's face term then couples only equal
   * j, and no derivative raises j. So for inflow through the base the matrix is
   * block upper triangular, with blocks of p + 1, p, ..., 1 functions. For
   * outflow it is the transpose of that of the opposite direction.
   *
   * The phi have a mean square of 1, which makes the tables the same for every
   * triangle and base. A *view* is a cell's data for one of its three bases.
   */
  class TriangleBasis
  {
  public:
    /** From the traces of any one triangle. */
    explicit TriangleBasis(const CellOperators &triangle);

    Kernel::TriangleTables
    tables() const;

    /** Whether a face has its points in the reverse of the tables' order. */
    static bool
    is_reversed(const CellOperators &triangle, unsigned int face);

    /**
     * Turn @p n_rows rows of coefficients of psi into those of phi. @p factor
     * is one over the root of the area.
     */
    void
    to_view(unsigned int  base,
            double        factor,
            const double *rows,
            unsigned int  n_rows,
            double       *view) const;

    /**
     * The coefficients of psi of the sum of three @p views, which are
     * @p distance apart. @p factor is the root of the area.
     */
    void
    from_views(double        factor,
               const double *views,
               std::size_t   distance,
               double       *field) const;

  private:
    const unsigned int degree;

    /** For each base, the orthogonal matrix of the phi (rows) in the psi. */
    std::array<Matrix, 3> rotations;
    std::vector<double>   across, along, traces, lifts;
  };
} // namespace PhononGSIS::detail
