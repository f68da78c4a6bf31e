#pragma once

#include <phonon_gsis/analysis/fields.h>

#include "support/matrix.h"

namespace PhononGSIS::detail
{
  /** A row for each corner of a cell; the temperature, and then the heat flux. */
  using CornerValues =
    Eigen::Matrix<double, Eigen::Dynamic, 4, Eigen::RowMajor, 8>;

  /** For each of this rank's cells. Unlike nodal values, these compare across degrees. */
  std::vector<CornerValues>
  corner_values(const Fields &fields);

  /** On the first rank: the same for all @p n_cells cells of the mesh, in its order. */
  std::vector<CornerValues>
  all_corner_values(const Fields &fields, std::size_t n_cells);

  /**
   * The shape functions (columns) at evenly spaced points (rows), with @p n steps along each edge of
   * the cell. One step gives its corners.
   */
  Matrix
  lattice_shapes(const DiscretizationBase &space,
                 bool                      is_simplex,
                 unsigned int              n);
} // namespace PhononGSIS::detail
