#pragma once

#include "kinetic/grid.h"

namespace PhononGSIS::detail
{
  /** A temperature field at the face points, from both sides, whichever rank
   * has them. */
  class FaceTemperatures
  {
  public:
    /** With @p with_drops, periodic faces add their drops to the jumps. */
    FaceTemperatures(const Grid &grid, const double *theta, bool with_drops);

    double
    value(const unsigned int face,
          const unsigned int side,
          const unsigned int k) const
    {
      return values[(2 * std::size_t(face) + side) * grid.n_face_points + k];
    }

    /** Side 1 minus side 0; zero at a wall. */
    double
    jump(const unsigned int face, const unsigned int k) const
    {
      return grid.faces[face].is_wall() ?
               0 :
               value(face, 1, k) - value(face, 0, k) +
                 (with_drops ? grid.faces[face].drop : 0);
    }

    const bool with_drops;

  private:
    const Grid         &grid;
    std::vector<double> values;
  };
} // namespace PhononGSIS::detail
