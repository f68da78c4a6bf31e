#pragma once

#include <phonon_gsis/base/vector3.h>

#include <filesystem>
#include <vector>

namespace PhononGSIS::detail
{
  /** The primitive cell of a crystal. */
  struct UnitCell
  {
    /** A wave vector in the first Brillouin zone. */
    struct WaveVector
    {
      /** |k| in 1/m. */
      double length;

      /**
       * A point on the zone's surface has several equally short images. This is
       * their mean, which is shorter than each of them.
       */
      Vector3 mean;
    };

    double
    volume() const;

    /** The cell of the vectors b_i with a_i . b_j = 2 pi delta_ij. */
    UnitCell
    reciprocal() const;

    /** The distance between the two faces that vector @p i joins. */
    double
    height(unsigned int i) const;

    /** The shortest image of k = sum of @p fractions[i] b_i. */
    WaveVector
    in_first_zone(const Vector3 &fractions) const;

    /** The lattice vectors a_i in metres. */
    std::array<Vector3, 3> vectors;
  };

  /**
   * The cells that a YAML file of phono3py or phonopy may mean: its primitive
   * cell, or else its unit cell, first in angstroms and then in Bohr radii.
   */
  std::vector<UnitCell>
  read_yaml_cells(const std::filesystem::path &file);
} // namespace PhononGSIS::detail
