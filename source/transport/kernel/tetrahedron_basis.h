#pragma once

#include "discretization/grid.h"

namespace PhononGSIS::detail
{
  /**
 * The bases in which a tetrahedron's upwind matrix is block triangular, from
 * the traces of any one @p tetrahedron. They are orthogonal polynomials phi_ijk
 * of degree i + j + k, and a block is those with one i and j.
 *
 * - A direction may enter through one face only. Then i and j count Dubiner's
 *   polynomials on that face, and k those towards the opposite vertex. The
 *   face's term couples only within a block, and a derivative that leaves a
 *   block lowers i + j.
 * - If it leaves through one face only, the matrix is the transpose of that.
 * - Otherwise the two inflow faces meet in one edge, and the two others in the
 *   opposite edge. Then i and j count Legendre's polynomials along those edges,
 *   and k those between them. A block depends only on those with the same i
 *   and a higher j, or the same j and a lower i.
 *
 * For each set of inflow faces, as bits, the result has four matrices, each
 * padded to a multiple of Kernel::widest_vector: the phi (rows) in the psi; and
 * the three that make the upwind matrix when they are weighted with s.n dS of
 * faces 0 to 2, over the volume.
 */
  std::vector<double>
  tetrahedron_tables(const CellOperators &tetrahedron, unsigned int degree);
} // namespace PhononGSIS::detail
