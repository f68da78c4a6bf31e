#include "base/matrix_view.h"
#include "base/parallel.h"
#include "kinetic/face_temperatures.h"

namespace PhononGSIS::detail
{
  FaceTemperatures::FaceTemperatures(const Grid   &grid,
                                     const double *theta,
                                     const bool    with_drops)
    : with_drops(with_drops)
    , grid(grid)
    , values(2 * grid.face_points.size())
  {
    parallel_for(grid.cells.size(), [&](const std::size_t c) {
      const Grid::Cell    &cell = grid.cells[c];
      const CellOperators &ops  = grid.operators[cell.operators];
      const std::size_t    n    = grid.n_face_points;
      for (unsigned int f = 0; f < ops.n_faces; ++f)
        MatrixView(ops.table)
          .block(ops.first_trace_row + f * n, 0, n, ops.n_dofs)
          .apply(1,
                 theta + cell.first_dof,
                 &values[(2 * std::size_t(cell.face[f]) + cell.side[f]) * n]);
    });
    grid.add_across(values);
  }
} // namespace PhononGSIS::detail
