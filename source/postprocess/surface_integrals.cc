#include "postprocess/surface_integrals.h"

namespace PhononGSIS::detail
{
  SurfaceIntegrals::SurfaceIntegrals(const Grid                &grid,
                                     const double              *field,
                                     const std::vector<double> &flows)
    : area(grid.n_accounts())
    , heat(area)
    , theta(area)
    , drop(area)
  {
    for (std::size_t i = 0; i < grid.accounted.size(); ++i)
      {
        const auto [face, side, account] = grid.accounted[i];
        const unsigned int  cell         = grid.faces[face].cell[side];
        std::vector<double> values(grid.n_face_points);
        add_product(1,
                    grid.operators_of(cell).trace(grid.faces[face].local[side]),
                    field + grid.cells[cell].first_dof,
                    values.data());

        area[account] += grid.area(face);
        heat[account] += flows[i];
        theta[account] += grid.face_integral(face, values.data());
        drop[account] +=
          (side == 0 ? 1 : -1) * grid.drop(face) * grid.area(face);
      }
    for (std::vector<double> *const sums : {&area, &heat, &theta, &drop})
      grid.ranks.sum(*sums);
  }
} // namespace PhononGSIS::detail
