#pragma once

#include "discretization/grid.h"
#include "transport/kernel/kernel.h"

namespace PhononGSIS::detail
{
  /**
 * The tables of one axis of a parallelepiped. With Legendre's polynomials P_i,
 * orthonormal on [0, 1], the upwind matrix of a line is
 *
 *   (P_i, P_j') + P_i(0) P_j(0).
 *
 * Its eigenvectors are dear to apply, and so near to each other that they would
 * cost digits. So a lower triangular change of basis brings it only to a real
 * Schur form: upper triangular but for a block [a, -b; b, a] for each pair of
 * eigenvalues a +- i b. A real one comes last. The change has ones on its diagonal in the even rows.
 */
  class LineBasis
  {
  public:
    explicit LineBasis(unsigned int degree);

    Kernel::LineTables
    tables() const;

    /** Kernel::Cell::point_order, if a hypercube is a parallelepiped without subfaces; and else nothing. */
    std::vector<unsigned char>
    point_order(const CellOperators &cell, unsigned int dimension) const;

  private:
    Matrix to_schur, from_schur, schur_form, at_points, projection, at_ends;
  };
} // namespace PhononGSIS::detail
