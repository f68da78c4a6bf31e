#pragma once

#include <phonon_gsis/base/log.h>
#include <phonon_gsis/base/registry.h>
#include <phonon_gsis/base/vector3.h>

#include <array>
#include <memory>
#include <string>
#include <vector>

namespace PhononGSIS
{
  /** One branch at one frequency, or one band of merged phonons. */
  struct Mode
  {
    /** C in J/(m^3 K), the quadrature weight included. */
    double heat_capacity = 0;

    /** The group speed v in m/s. */
    double velocity = 0;

    /**
     * a = k/omega in s/m, where k is the wave vector's part along the group
     * velocity. It is negative on a falling branch. Only normal scattering
     * needs it.
     */
    double slowness = 0;

    /** 1/tau_R and 1/tau_N in 1/s; zero where the process is absent. */
    double resistive_rate = 0;
    double normal_rate    = 0;

    /** omega in rad/s, and the name of the branch. */
    double      frequency = 0;
    std::string branch    = {};

    /**
 * The range of omega over which C v is spread evenly, for interfaces. Without
 * one, the mode reaches halfway to its neighbors on its branch.
 */
    double frequency_low  = 0;
    double frequency_high = 0;

    /** 1/tau, the rate of all scattering. */
    double
    rate() const
    {
      return resistive_rate + normal_rate;
    }

    /** l = v tau. */
    double
    mean_free_path() const
    {
      return velocity / rate();
    }

    /** beta, the share of normal scattering in all scattering. */
    double
    normal_share() const
    {
      return normal_rate > 0 ? normal_rate / rate() : 0;
    }
  };

  struct Crystal;

  /** A material, linearized about one temperature. It is isotropic unless it has a crystal. */
  struct Material
  {
    std::vector<Mode> modes;

    /** T0 in K. */
    double reference_temperature = 300;

    /** 3, or 2 for a sheet, whose phonons move in its plane only. */
    unsigned int dimension = 3;

    /** Of a sheet, in m. Heat capacities are per volume of this thickness. */
    double thickness = 0.335e-9;

    /** See crystal.h. The axes are the crystal's unit vectors that lie along the mesh's x and y. */
    std::shared_ptr<const Crystal> crystal = {};
    std::array<Vector3, 2>         axes    = {{{1, 0, 0}, {0, 1, 0}}};

    /** The sum of @p term(mode) over the modes. */
    template <typename Term>
    double
    sum(const Term &term) const
    {
      double total = 0;
      for (const Mode &mode : modes)
        total += term(mode);
      return total;
    }

    bool
    has_resistive_scattering() const;

    bool
    has_normal_scattering() const;

    /** Throw an InputError unless every mode is physical. */
    void
    check() const;
  };

  /**
   * The choices for `Material/Model`. A model receives a material that holds
   * the file's reference temperature, dimension and thickness, and fills in the
   * modes.
   */
  Registry<void(const Parameters &, Material &, Log &)> &
  material_models();
} // namespace PhononGSIS
