#pragma once

#include <phonon_gsis/base/vector3.h>

namespace PhononGSIS::detail
{
  /**
   * Inflow through a face that a sweep cannot know and takes from the state: a
   * value for each point and mode. It serves one direction, or all incoming
   * directions at an isotropic wall.
   */
  struct Inlet
  {
    /** The weighted sum of |s.n| over the directions served. */
    double
    flux() const
    {
      return std::abs(dot(current, inward));
    }

    /** The same at a point of the face, whose @p normal points out of side 0.
     */
    double
    flux_at(const Vector3 &normal) const
    {
      return (side == 0 ? -1 : 1) * dot(current, normal);
    }

    unsigned int face;

    /** The side that receives, and the unit normal into it. */
    unsigned int side;
    Vector3      inward;

    /** The weighted sums of s, and of |s.n| s, over the directions served. */
    Vector3 current;
    Vector3 momentum;

    /** How the values answer a drift U at the face: by a beta (this . U). */
    Vector3 drift_response;
  };
} // namespace PhononGSIS::detail
