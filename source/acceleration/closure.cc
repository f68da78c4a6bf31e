#include <phonon_gsis/base/errors.h>

#include "acceleration/closure.h"
#include "materials/coefficients.h"

#include <cmath>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * Rough walls end a long flight after about half a chord, lambda. They act
     * on short flights through the viscosity already, so the added rate is
     *
     *   (v / lambda) / (1 + lambda / l)^2.
     */
    void
    add_wall_scattering(const double chord, Material &material)
    {
      const double path = chord / 2;
      for (Mode &mode : material.modes)
        mode.resistive_rate +=
          mode.velocity / path / std::pow(1 + path / mode.mean_free_path(), 2);
    }

    /**
     * The coefficients for a field that varies over @p length. A mode with a
     * longer free path flies through it, and carries no more than one of that
     * length.
     */
    CombinedCoefficients
    coefficients_over(const double length, Material material)
    {
      for (Mode &mode : material.modes)
        mode.heat_capacity /= 1 + mode.mean_free_path() / length;
      return CombinedCoefficients(material);
    }

    void
    set_combined(Material                    material,
                 const std::optional<double> chord,
                 ClosureCoefficients        &c)
    {
      for (Mode &mode : material.modes)
        if (mode.rate() == 0)
          mode.resistive_rate = mode.velocity;
      if (chord)
        add_wall_scattering(*chord, material);

      // The smoothest errors have a wave number near 10 over the size.
      CombinedCoefficients combined(material);
      if (chord)
        {
          combined.kappa = coefficients_over(0.1, material).kappa;
          combined.mu =
            coefficients_over(0.1 * std::min(1., *chord), material).mu;
        }
      c.kappa = combined.kappa;
      c.b     = combined.b;
      c.gamma = combined.gamma;
      c.shear = c.transposed_shear = c.bulk = combined.mu;
      for (const Mode &mode : material.modes)
        c.drift_shares.push_back(mode.slowness * mode.normal_share());
    }

    void
    set_normal(const Material &material, ClosureCoefficients &c)
    {
      const NormalCoefficients paper(material);
      const double d = material.dimension, T0 = material.reference_temperature;
      c.kappa      = paper.kappa_N;
      c.b          = paper.C_vk / d;
      c.gamma      = paper.C1_tau_R / d;
      c.eta        = paper.eta;
      c.dilatation = paper.gamma / T0;

      // This has the divergence of the published stress, whose negative bulk
      // viscosity would make HDG unstable.
      c.shear = paper.mu1_N / T0;
      c.bulk  = (2 * paper.mu1_N - paper.mu2_N) / T0;
      for (const Mode &mode : material.modes)
        c.drift_shares.push_back(mode.slowness);
    }
  } // namespace

  void
  require_closure(const Closure closure, const Material &material)
  {
    if (closure == Closure::normal &&
        !std::isfinite(NormalCoefficients(material).kappa_N))
      throw InputError("Solver/Closure",
                       "the normal closure is undefined unless every mode has "
                       "normal scattering. Set Closure = combined.");
  }

  ClosureCoefficients::ClosureCoefficients(const Closure               closure,
                                           const Medium               &medium,
                                           const std::optional<double> chord)
    : resistive_weight(medium.resistive_weight)
    , normal_weight(medium.normal_weight)
  {
    require_closure(closure, medium);
    if (closure == Closure::combined)
      set_combined(medium, chord, *this);
    else
      set_normal(medium, *this);

    // The sum of C r_N a share / d.
    for (std::size_t m = 0; m < drift_shares.size(); ++m)
      momentum_weight += medium.flux_weights[m] *
                         medium.emission[Medium::drift][m] * drift_shares[m] /
                         medium.dimension;
  }
} // namespace PhononGSIS::detail
