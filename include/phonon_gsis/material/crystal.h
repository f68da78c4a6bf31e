#pragma once

#include <phonon_gsis/base/vector3.h>
#include <phonon_gsis/material/material.h>

#include <vector>

namespace PhononGSIS
{
  /**
   * One branch at one wave vector, in SI units and in the crystal's frame. It stands for its
   * reverse too, which has -v and -k and half of the heat capacity.
   */
  struct Phonon
  {
    /** C in J/(m^3 K), the quadrature weight included. */
    double heat_capacity = 0;

    /** The group velocity v, which may be zero; and a = k/omega, with k in the first Brillouin zone. */
    Vector3 velocity;
    Vector3 slowness;

    /** 1/tau_R and 1/tau_N, and omega in rad/s. */
    double resistive_rate = 0;
    double normal_rate    = 0;
    double frequency      = 0;

    /** The band that it belongs to, as a place in Material::modes. */
    unsigned int mode = 0;
  };

  /** What makes a Material depend on the direction. Make one with the functions below. */
  struct Crystal
  {
    /** The material's modes then only describe the bands, as means over directions. */
    std::vector<Phonon> phonons;

    /**
     * Without phonons, the dispersion is ellipsoidal: each mode's velocity is
     * multiplied by these factors along the crystal's axes, and its wave vector divided.
     */
    Vector3 stretch = {1, 1, 1};
  };

  /**
   * A 3D material at 300 K that keeps the directions of its @p phonons. Those that are alike in
   * free path, speed and scattering form a band. For an elastic interface, the bands should be
   * @p by_frequency: each then lies within one of up to 24 equal ranges.
   */
  Material
  make_material(std::vector<Phonon> phonons,
                unsigned int        n_bands,
                bool                by_frequency = false);

  /** An isotropic @p material with its velocities multiplied by a factor for each axis. */
  Material
  stretched(Material material, const Vector3 &factors);

  /** Turn a crystal so that these two of its directions lie along the mesh's x and y. */
  Material
  turned(Material material, const Vector3 &along_x, const Vector3 &along_y);

  /** Callaway's bulk conductivity in W/(m K), by rows and in the mesh's frame. It may be infinite. */
  std::array<Vector3, 3>
  conductivity_tensor(const Material &material);
} // namespace PhononGSIS
