#pragma once

#include <phonon_gsis/material/material.h>

#include "support/complex.h"

#include <array>

namespace PhononGSIS::detail
{
  /**
   * A material in the solver's units, as the transport equation sees it. This
   * is the one home of Callaway's collision model. Divided by v, and in terms
   * of g = f - theta_R, the equation is
   *
   *   s.grad (theta_R + g) + extinction g = sum of emission * field,
   *
   * where a directional field is a vector U and enters as s.U. The collisions
   * have low rank: they take a few moments of g, and emit into each mode in
   * proportion to those.
   *
   * A term p f, from a substrate, a wave or a step in time, adds p / v to the
   * extinction, and takes p theta_R times the sum of C off the heating.
   */
  class Medium : public Material
  {
  public:
    /** The fields that emit. */
    enum Source : unsigned int
    {
      exchange, ///< theta_N - theta_R, with the emission r_N / v
      drift,    ///< U, with a r_N / v
      heating,  ///< the heat generation, with 1 / (v sum of C)
      n_sources
    };

    explicit Medium(Material material, double loss_rate = 0);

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

    /** The p of a substrate. */
    double loss_rate;

    /** The sums of C and of C v. */
    double total_capacity, total_flux;

    /** The sums of C r_R, of C r_N, and of C r_N a^2 / d. */
    double resistive_weight, normal_weight, momentum_weight;

    /** By mode: C v, which weighs every flux of energy; and (r + p) / v. */
    std::vector<double> flux_weights, extinction;

    /** By source and mode. */
    std::array<std::vector<double>, n_sources> emission;

    /**
     * By mode: the weights in the temperature, and in what the collisions
     * conserve:
     *
     *   theta   = sum of C <f> / total_capacity
     *   theta_R = sum of C r_R <f> / resistive_weight
     *   theta_N = sum of C r_N <f> / normal_weight
     *   U       = sum of C r_N a <s f> / momentum_weight
     *
     * Where a kind of scattering is absent, the other temperature stands in, or
     * else theta; and U is zero.
     */
    std::vector<double> in_theta, in_theta_R, in_theta_N, in_drift;
  };

  /**
   * A weighted sum over the modes of <g> or, if it is directional, of <s g>.
   */
  struct Moment
  {
    /** For each region, Media::width of them. */
    std::vector<double> weights;
    bool                directional = false;
  };

  /** The medium of each region. */
  class Media : public std::vector<Medium>
  {
  public:
    explicit Media(std::vector<Medium> by_region);

    /** The heat flux of one branch, or of all for an empty name. */
    Moment
    heat_flux(const std::string &branch = "") const;

    /**
     * The most modes of any region. Arrays have room for so many everywhere,
     * and the places that a region does not use count for nothing.
     */
    unsigned int width = 0;

    /** Whether any region has normal scattering, and whether any has a loss. */
    bool has_drift = false, has_loss = false;

    /** 2 if any region has both kinds of scattering, and else 1. */
    unsigned int n_temperatures = 1;

    /** The unknowns of the iteration: those temperatures, and any drift. */
    std::vector<Moment> collision_moments;

    Moment temperature;

  private:
    Moment
    moment(std::vector<double> Medium::*weights, bool directional) const;
  };
} // namespace PhononGSIS::detail
