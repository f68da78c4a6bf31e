#include <phonon_gsis/base/errors.h>

#include "acceleration/closure.h"
#include "materials/coefficients.h"
#include "support/constants.h"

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

    void
    set_combined(Material                    material,
                 const Complex               p,
                 const std::optional<double> chord,
                 ClosureCoefficients        &c)
    {
      for (Mode &mode : material.modes)
        if (mode.rate() == 0)
          mode.resistive_rate = mode.velocity;
      if (chord)
        add_wall_scattering(*chord, material);

      // The smoothest errors have a wave number near 10 over the size. A mode
      // whose free path is longer flies through them, and carries no more than
      // one of that length.
      const double heat_length  = chord ? 0.1 : infinity,
                   drift_length = chord ? 0.1 * std::min(1., *chord) : infinity;
      const double d            = material.dimension;
      for (const Mode &mode : material.modes)
        {
          const double  C = mode.heat_capacity, v = mode.velocity;
          const Complex time = 1. / (mode.rate() + p);
          c.mass +=
            p * C * c.temperature_shares.emplace_back(mode.rate() * time);
          c.gamma += C * mode.slowness *
                     c.drift_shares.emplace_back(mode.slowness *
                                                 mode.normal_rate * time) *
                     (mode.resistive_rate + p) / d;

          const double t = std::abs(time), e = mode.rate() * t,
                       share = mode.slowness * mode.normal_rate * t;
          c.kappa += C * v * v * t * e * e / (d * (1 + v * t / heat_length));
          c.b += C * v * share * e / d;
          c.shear += C * v * v * t * share * share /
                     (d * (d + 2) * (1 + v * t / drift_length));
        }
      c.transposed_shear = c.bulk = c.shear;
    }

    void
    set_normal(const Medium &material, ClosureCoefficients &c)
    {
      const NormalCoefficients paper(material);
      const double d = material.dimension, T0 = material.reference_temperature;
      c.mass       = material.loss_rate * material.total_capacity;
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
        c.drift_shares.emplace_back(mode.slowness);
      c.temperature_shares.assign(material.modes.size(), 1);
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
                                           const std::optional<double> chord,
                                           const Complex               rate)
  {
    require_closure(closure, medium);
    if (closure == Closure::combined)
      set_combined(medium, medium.loss_rate + rate, chord, *this);
    else
      set_normal(medium, *this);

    for (std::size_t m = 0; m < drift_shares.size(); ++m)
      {
        const Mode &mode = medium.modes[m];
        resistive_weight +=
          mode.heat_capacity * mode.resistive_rate * temperature_shares[m];
        normal_weight +=
          mode.heat_capacity * mode.normal_rate * temperature_shares[m];
        momentum_weight += mode.heat_capacity * mode.normal_rate *
                           mode.slowness * drift_shares[m] /
                           double(medium.dimension);
      }
  }
} // namespace PhononGSIS::detail
