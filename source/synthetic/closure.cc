#include <phonon_gsis/base/errors.h>

#include "material/coefficients.h"
#include "synthetic/closure.h"

#include <cmath>

namespace PhononGSIS::detail
{
  namespace
  {
    void
    set_combined(Material             material,
                 const double         sample_size,
                 const double         wall_path,
                 ClosureCoefficients &c)
    {
      for (Mode &mode : material.modes)
        {
          if (mode.rate() == 0)
            mode.resistive_rate = mode.velocity / sample_size;
          // The walls act on short flights through the viscosity already.
          mode.resistive_rate +=
            mode.velocity / wall_path /
            std::pow(1 + wall_path / mode.mean_free_path(), 2);
        }

      const CombinedCoefficients combined(material);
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

  ClosureCoefficients::ClosureCoefficients(const Closure   closure,
                                           const Material &material,
                                           const double    sample_size,
                                           const double    wall_path)
  {
    require_closure(closure, material);
    if (closure == Closure::combined)
      set_combined(material, sample_size, wall_path, *this);
    else
      set_normal(material, *this);

    for (std::size_t m = 0; m < material.modes.size(); ++m)
      {
        const Mode &mode = material.modes[m];
        resistive_weight += mode.heat_capacity * mode.resistive_rate;
        normal_weight += mode.heat_capacity * mode.normal_rate;
        momentum_weight += mode.heat_capacity * mode.normal_rate *
                           mode.slowness * drift_shares[m] / material.dimension;
      }
  }
} // namespace PhononGSIS::detail
