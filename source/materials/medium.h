#pragma once

#include "materials/crystal_table.h"
#include "support/complex.h"

#include <array>
#include <functional>
#include <memory>

namespace PhononGSIS::detail
{
  /**
   * The modes that fly in one direction, as the transport equation sees them. Divided by v, and in
   * terms of g = f - theta_R, Callaway's equation is
   *
   *   s.grad (theta_R + g) + extinction g = sum of emission * field,
   *
   * where the drift U enters by its part along the wave vector. The collisions have low rank:
   * they take a few moments of g, and emit into each mode in proportion to those.
   *
   * A term p f, from a substrate, a wave or a step in time, adds p / v to the
   * extinction, and takes p theta_R times the sum of C off the heating.
   */
  struct Spectrum : Material
  {
    /** The fields that emit. */
    enum Source : unsigned int
    {
      exchange, ///< theta_N - theta_R, with the emission r_N / v
      drift,    ///< U, with a r_N / v
      heating,  ///< the heat generation, with 1 / (v sum of C)
      n_sources
    };

    /** The sum of C v times @p by_mode. */
    double
    flux_of(const double *by_mode) const;

    /** The mean of @p by_mode, weighted by C v. */
    double
    mean_of(const double *by_mode) const
    {
      return flux_of(by_mode) / total_flux;
    }

    /** The extinction with a further @p rate p, as in a step or a wave. */
    Complex
    extinction_at(const Complex rate, const unsigned int mode) const
    {
      return extinction[mode] + rate / modes[mode].velocity;
    }

    /** The sum of C v. */
    double total_flux = 0;

    /** By mode: C v, which weighs every flux of energy; and (r + p) / v. */
    std::vector<double> flux_weights = {}, extinction = {};

    /** By source and mode. */
    std::array<std::vector<double>, n_sources> emission = {};

    /**
     * By mode: the weights in the temperature, and in what the collisions
     * conserve. With means < > over the directions,
     *
     *   theta   = sum of <C f> / total_capacity
     *   theta_R = sum of <C r_R f> / resistive_weight
     *   theta_N = sum of <C r_N f> / normal_weight
     *   U       = momentum_weight^-1 sum of <C r_N a f>
     *
     * Where a kind of scattering is absent, the other temperature stands in, or
     * else theta; and U is zero. A crystal's in_drift lacks the inverse tensor.
     */
    std::vector<double> in_theta = {}, in_theta_R = {}, in_theta_N = {},
                        in_drift = {};
  };

  /**
   * A material in the solver's units, on its directions. This is the one home of Callaway's
   * collision model. An isotropic medium is its own Spectrum. A crystal has one for each
   * direction, and its own is their mean, which serves rough models only.
   */
  class Medium : public Spectrum
  {
  public:
    /** The @p usual_directions are those of make_directions(), which a crystal stretches. */
    explicit Medium(Material               material,
                    std::vector<Direction> usual_directions = {},
                    unsigned int           mesh_dimension   = 3,
                    double                 loss_rate        = 0);

    const Spectrum &
    along(const unsigned int direction) const
    {
      return by_direction.empty() ? *this : by_direction[direction];
    }

    /** The number of different spectra: one, or one for each direction. */
    unsigned int
    n_spectra() const
    {
      return std::max<std::size_t>(by_direction.size(), 1);
    }

    /** The unit vector along a mode's wave vector. */
    const Vector3 &
    drift_axis(const unsigned int direction, const unsigned int mode) const
    {
      return table ? table->rows[direction].drift_axes[mode] :
                     directions[direction].s;
    }

    /** The weight of a mode's f in U. */
    Vector3
    drift_weight(unsigned int direction, unsigned int mode) const;

    /** The part of a mode's wave vector along a unit @p normal, over the wave number of Material::modes. */
    double
    wave_cosine(unsigned int   direction,
                unsigned int   mode,
                const Vector3 &normal) const;

    /** By mode: the ballistic conductance <C v s.n> of the directions that cross a plane forwards. */
    std::vector<double>
    conductances(const Vector3 &normal) const;

    /** Their sum over total_flux; for an isotropic medium, with continuous directions. */
    double
    inflow_share(const Vector3 &normal) const;

    std::vector<Direction> directions;

    /** Of a crystal. */
    std::shared_ptr<const CrystalTable> table;

    /** The p of a substrate. */
    double loss_rate;

    /** The sums of C, of C r_R, and of C r_N. */
    double total_capacity = 0, resistive_weight = 0, normal_weight = 0;

  private:
    void
    tabulate(Spectrum &spectrum) const;

    std::vector<Spectrum> by_direction;

    /** The sum of C r_N a^2 / d; and what takes a crystal from that to the tensor. */
    double  momentum_weight = 0;
    Tensor3 drift_map       = Tensor3::Identity();
  };

  /** A weighted sum over the modes of <g> or, if it is directional, of <s g>. */
  struct Moment
  {
    /** For a region, a direction and a mode. */
    std::function<double(const Medium &, unsigned int, unsigned int)> weight;
    bool directional = false;
  };

  /** The medium of each region. All have as many directions, with the same weights. */
  class Media : public std::vector<Medium>
  {
  public:
    Media(std::vector<Medium> by_region, unsigned int mesh_dimension);

    /** The heat flux of one branch, or of all for an empty name. */
    static Moment
    heat_flux(const std::string &branch = "");

    /**
     * The most modes of any region. Arrays have room for so many everywhere,
     * and the places that a region does not use count for nothing.
     */
    unsigned int width = 0;

    /** Whether any region has normal scattering, whether any has a loss, and whether any is a crystal. */
    bool has_drift = false, has_loss = false, has_crystal = false;

    /** 2 if any region has both kinds of scattering, and else 1. */
    unsigned int n_temperatures = 1;

    /**
     * The unknowns of the iteration: those temperatures, and any drift. With a crystal, each
     * component of the drift is a moment of its own.
     */
    std::vector<Moment> collision_moments;
    Moment              temperature;
  };
} // namespace PhononGSIS::detail
