#include "material/coefficients.h"
#include "material/scales.h"

#include <cmath>

namespace PhononGSIS::detail
{
  Scales::Scales(const Material &material, const double sample_size)
    : length(sample_size)
    , heat_capacity(detail::heat_capacity(material))
    , velocity(ballistic_flux_scale(material) / heat_capacity)
    , slowness(1 / velocity)
  {
    const double drift_energy = material.sum([](const Mode &m) {
      return m.heat_capacity * std::pow(m.slowness * m.normal_share(), 2);
    });
    if (drift_energy > 0)
      slowness = std::sqrt(drift_energy / (material.dimension * heat_capacity));
  }

  Material
  Scales::scaled(const Material &material) const
  {
    Material result = material;
    for (Mode &mode : result.modes)
      {
        mode.heat_capacity /= heat_capacity;
        mode.velocity /= velocity;
        mode.slowness /= slowness;
        mode.resistive_rate *= length / velocity;
        mode.normal_rate *= length / velocity;
      }
    return result;
  }
} // namespace PhononGSIS::detail
