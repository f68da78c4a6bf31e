#pragma once

#include <phonon_gsis/base/vector3.h>

#include <filesystem>
#include <vector>

namespace PhononGSIS::detail
{
  /** The primitive cell of a crystal. */
  struct UnitCell
  {
    struct Atom
    {
      /** In units of the lattice vectors. */
      Vector3 position;
      int     kind = 0;
    };

    double
    volume() const;

    /** The cell of the vectors b_i with a_i . b_j = 2 pi delta_ij. */
    UnitCell
    reciprocal() const;

    /** The distance between the two faces that vector @p i joins. */
    double
    height(unsigned int i) const;

    /** The shortest image of k = sum of @p fractions[i] b_i. A point on the zone's surface has several. */
    std::vector<Vector3>
    in_first_zone(const Vector3 &fractions) const;

    /** The lattice vectors a_i in metres. */
    std::array<Vector3, 3> vectors;

    /** Empty if they are not known. */
    std::vector<Atom> atoms = {};
  };

  /**
   * The cells that a YAML file of phono3py or phonopy may mean: its primitive
   * cell, or else its unit cell, first in angstroms and then in Bohr radii.
   */
  std::vector<UnitCell>
  read_yaml_cells(const std::filesystem::path &file);
} // namespace PhononGSIS::detail
