#pragma once

#include <phonon_gsis/angle/directions.h>
#include <phonon_gsis/base/registry.h>
#include <phonon_gsis/material/material.h>

#include <memory>

namespace PhononGSIS
{
  /**
   * The phonons that arrive at one point of a wall. Each answer is a value that
   * the wall might send back, as a temperature relative to the local one.
   */
  class WallPoint
  {
  public:
    /** The share of a mode that is mirrored, by the cosine of its angle to the normal. */
    using Specularity = std::function<double(const Mode &, double)>;

    virtual ~WallPoint() = default;

    /** What a mirror sends into @p direction. */
    virtual double
    specular(unsigned int direction, unsigned int mode) const = 0;

    /** What a wall sends that scatters each mode evenly, by itself. */
    virtual double
    diffuse(unsigned int mode) const = 0;

    /**
 * The same for just the phonons that are not mirrored. One wall must always ask
 * with the same @p specularity.
 */
    virtual double
    scattered(const unsigned int mode,
              const Specularity & /*specularity*/) const
    {
      return diffuse(mode);
    }

    /**
 * The @p specularity of a mode in one direction. In a crystal, the cosine is the wave vector's part
 * along the normal over the mode's wave number.
 */
    virtual double
    mirrored_share(const unsigned int direction,
                   const unsigned int mode,
                   const Specularity &specularity) const
    {
      return specularity(modes[mode],
                         std::abs(dot(directions[direction].s, normal)));
    }

    /** What a wall sends that absorbs everything and emits it again. */
    virtual double
    thermalized() const = 0;

    /** In metres. */
    Vector3 position;

    /** Out of the sample. */
    Vector3 normal;

    /** What the indices above refer to. The modes are in SI units. */
    const Direction *directions = nullptr;
    const Mode      *modes      = nullptr;
  };

  /**
   * What a wall sends into the sample. Derive from this for a wall of your own.
   * The functions are called from several threads at once.
   */
  class BoundaryCondition
  {
  public:
    enum class Type
    {
      absorbing,  ///< emits at temperature()
      isotropic,  ///< reflects, alike into all directions
      directional ///< reflects, differently into each
    };

    virtual ~BoundaryCondition() = default;

    virtual Type
    type() const = 0;

    /** For an absorbing wall: its temperature in K. */
    virtual double
    temperature(const Vector3 &position) const;

    /**
     * For a reflecting wall: the value that enters along @p direction, a
     * weighted mean of what @p wall offers. The wall is adiabatic whatever the
     * rule: the solver spreads any difference in energy evenly over the inflow.
     */
    virtual double
    reflect(const WallPoint &wall,
            unsigned int     direction,
            unsigned int     mode) const;

    /** For a reflecting wall: the heat that it adds, in W/m^2. */
    virtual double
    heat_flux(const Vector3 &position) const;

    /**
 * For a reflecting wall: the W/(m^2 K) that it loses for each kelvin by which
 * it is warmer than T0.
 */
    virtual double
    heat_transfer_coefficient(const Vector3 &position) const;
  };

  using BoundaryConditionPointer = std::shared_ptr<const BoundaryCondition>;

  /** A black wall at the given temperature in K. */
  BoundaryConditionPointer
  isothermal_wall(ScalarFunction temperature);

  BoundaryConditionPointer
  isothermal_wall(double temperature);

  /** Adiabatic; each mode is scattered by itself. */
  BoundaryConditionPointer
  diffuse_wall();

  /** Adiabatic; the modes are mixed. */
  BoundaryConditionPointer
  thermalizing_wall();

  BoundaryConditionPointer
  specular_wall();

  /** A thermalizing wall that adds heat, in W/m^2. */
  BoundaryConditionPointer
  heat_flux_wall(ScalarFunction heat_flux);

  /** A thermalizing wall that loses so many W/(m^2 K) to T0. */
  BoundaryConditionPointer
  heat_transfer_wall(ScalarFunction coefficient);

  /** Adiabatic; it mirrors this share of the phonons, and scatters the rest. */
  BoundaryConditionPointer
  partly_specular_wall(double share);

  /**
 * The same with Ziman's share exp(-(2 roughness k s.n)^2), for the root mean
 * square of the height in metres. The wave number k is frequency times
 * slowness.
 */
  BoundaryConditionPointer
  rough_wall(double roughness);

  /** The conditions of a problem. Boundaries go by name, or by number as text.
   */
  struct Boundaries
  {
    struct Wall
    {
      std::string              boundary;
      BoundaryConditionPointer condition;

      /** The parameter to cite in messages. */
      std::string entry = "Boundaries";
    };

    struct Periodic
    {
      std::string from;
      std::string to;

      /** The temperature at `from` minus that at `to`, in K. */
      double drop = 0;
    };

    std::vector<Wall>     walls;
    std::vector<Periodic> periodic;
  };

  /**
   * The kinds of wall that a parameter file knows. Each has the entry
   * `Boundaries/NAME`, a list of items "boundary" or "boundary: argument". The
   * registered function makes the condition for one item from its argument.
   */
  Registry<BoundaryConditionPointer(const Parameters &, const std::string &)> &
  boundary_models();
} // namespace PhononGSIS
