#pragma once

#include <phonon_gsis/base/vector3.h>

#include <vector>

namespace PhononGSIS
{
  /** A unit vector s, and its weight in the average over directions. */
  struct Direction
  {
    Vector3 s;
    double  weight;
  };

  struct AngleSettings
  {
    /** How the directions are spread around the z axis. */
    enum class Quadrature
    {
      midpoint, ///< evenly
      gauss,    ///< Gauss-Legendre in each quadrant: dense near the axes
      fitted ///< likewise between the azimuths below; evenly if there are none
    };

    unsigned int directions = 32;

    /** For 3D materials: rings of directions in each hemisphere. */
    unsigned int polar_levels = 4;

    Quadrature quadrature = Quadrature::midpoint;

    /**
 * For the fitted rule: the angles from the x axis, in radians, of the lines along which phonons fly far.
 * Arcs of equal length get equally many directions, so their total may differ a little from the number above.
 */
    std::vector<double> azimuths = {};
  };

  /**
   * The directions to sweep. Their weights add up to 1, and they average s_i
   * s_j to delta_ij / d exactly, which conservation of momentum needs. For a 3D
   * material on a 2D mesh, each stands also for its mirror image in z.
   */
  std::vector<Direction>
  make_directions(const AngleSettings &settings,
                  unsigned int         material_dimension,
                  unsigned int         mesh_dimension);

  namespace detail
  {
    /** Throw an InputError for a sheet on a 3D mesh. */
    void
    require_to_fill(unsigned int material_dimension,
                    unsigned int mesh_dimension);
  } // namespace detail
} // namespace PhononGSIS
