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
    parallel_for(grid.faces.size(), [&](const std::size_t face) {
      for (unsigned int side = 0; side < 2; ++side)
        for (unsigned int k = 0;
             grid.faces[face].has_cell(side) && k < grid.n_face_points;
             ++k)
          values[(2 * face + side) * grid.n_face_points + k] =
            grid.trace(theta, face, side, k);
    });
    grid.add_across(values);
  }
} // namespace PhononGSIS::detail
