#pragma once

#include <phonon_gsis/material/crystal.h>

#include "support/tensor.h"

namespace PhononGSIS::detail
{
  /** The rotation that takes a vector from a material's own frame into the mesh's. */
  Tensor3
  to_mesh_frame(const Material &material);

  /** Whether the material is given phonon by phonon, and not by its modes. */
  inline bool
  has_phonons(const Material &material)
  {
    return material.crystal && !material.crystal->phonons.empty();
  }

  /**
   * The phonons of a material. Their heat capacities are scaled to those of their bands, so that
   * rescaling a material's modes rescales the crystal.
   */
  std::vector<Phonon>
  phonons_of(const Material &material);

  /** An isotropic material with a crystal's mean speeds and free paths, for rough figures. */
  Material
  averaged(Material material);

  /**
   * The coefficients of Callaway's model in the bulk. With beta = r_N tau,
   *
   * @code
   *   kappa = sum of C tau v v^T     b = sum of C beta v a^T     gamma = sum of C r_R beta a a^T.
   * @endcode
   */
  struct BulkTensors
  {
    /** In the phonons' own frame. */
    explicit BulkTensors(const std::vector<Phonon> &phonons);

    /** In the mesh's frame. */
    explicit BulkTensors(const Material &material);

    /** Let the @p map act on all velocities, and its inverse transpose on all wave vectors. */
    void
    transform(const Tensor3 &map);

    /** The drift's share b gamma^-1 b^T, and kappa plus that. They may be infinite. */
    Tensor3
    collective_conductivity() const;
    Tensor3
    conductivity() const;

    Tensor3 kappa = Tensor3::Zero(), b = Tensor3::Zero(),
            gamma = Tensor3::Zero();
  };

  /** The mean over the material's directions of its bulk conductivity, which may be infinite. */
  double
  mean_conductivity(const Material &material);

  /**
   * The tensor S by which a sphere must be stretched to look like the @p phonons: kappa is
   * a multiple of S^2, and the largest principal value of S is 1.
   */
  Tensor3
  shape_of(const std::vector<Phonon> &phonons);

  /** Whether the plane with this unit @p normal, in the mesh's frame, is a mirror plane. */
  bool
  is_mirror_plane(const Material &material, const Vector3 &normal);
} // namespace PhononGSIS::detail
