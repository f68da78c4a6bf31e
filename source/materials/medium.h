#pragma once

#include <phonon_gsis/material/material.h>

#include <array>

namespace PhononGSIS::detail
{
  /**
   * A weighted sum over the modes of <g> or, if it is directional, of <s g>.
   */
  struct Moment
  {
    std::vector<double> weights;
    bool                directional = false;
  };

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
   */
  class Medium : public Material
  {
  public:
    /** The fields that emit. */
    enum Source : unsigned int
    {
      exchange, ///< theta_N - theta_R, with the emission r_N / v
      drift,    ///< U, with a r_N / v
      heating,  ///< the heat generation over the sum of C, with 1 / v
      n_sources
    };

    explicit Medium(Material material);

    /** The sum of C v times @p by_mode. */
    double
    flux_of(const double *by_mode) const;

    /** The heat flux of one branch, or of all for an empty name. */
    Moment
    heat_flux(const std::string &branch = "") const;

    /** By mode: C v, which weighs every flux of energy; and 1 / l. */
    std::vector<double> flux_weights, extinction;

    /** By source and mode. */
    std::array<std::vector<double>, n_sources> emission;

    /** The sums of C r_R, of C r_N, and of C r_N a^2 / d. */
    double resistive_weight, normal_weight, momentum_weight;

    /**
     * What the collisions conserve. These moments are the unknowns of the
     * iteration, as far as the material has their kind of scattering:
     *
     *   theta_R = sum of C r_R <f> / resistive_weight
     *   theta_N = sum of C r_N <f> / normal_weight
     *   U       = sum of C r_N a <s f> / momentum_weight
     *
     * Without any scattering, the temperature stands in.
     */
    std::vector<Moment> collision_moments;

    /** The sum of C <f> over that of C. */
    Moment temperature;
  };
} // namespace PhononGSIS::detail
