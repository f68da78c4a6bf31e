#include <phonon_gsis/material/crystal.h>

#include "materials/coefficients.h"
#include "materials/scales.h"

#include <cmath>

namespace PhononGSIS::detail
{
  Scales::Scales(const std::vector<Material> &materials,
                 const double                 sample_size)
    : length(sample_size)
  {
    Material material{{}, 0, materials[0].dimension};
    for (const Material &one : materials)
      for (const Mode &mode : one.modes)
        material.modes.emplace_back(mode).heat_capacity /= materials.size();

    heat_capacity = detail::heat_capacity(material);
    velocity      = ballistic_flux_scale(material) / heat_capacity;
    slowness      = 1 / velocity;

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
    if (material.crystal)
      {
        Crystal crystal = *material.crystal;
        for (Phonon &phonon : crystal.phonons)
          {
            phonon.heat_capacity /= heat_capacity;
            phonon.velocity = 1 / velocity * phonon.velocity;
            phonon.slowness = 1 / slowness * phonon.slowness;
            phonon.resistive_rate *= length / velocity;
            phonon.normal_rate *= length / velocity;
          }
        result.crystal = std::make_shared<const Crystal>(std::move(crystal));
      }
    return result;
  }

  double
  Scales::heat_flow(const Material    &material,
                    const unsigned int mesh_dimension) const
  {
    return heat_flux() * std::pow(length, mesh_dimension - 1) *
           (material.dimension == 2 ? material.thickness : 1);
  }

  std::string
  heat_flow_unit(const Material &material, const unsigned int mesh_dimension)
  {
    return material.dimension > mesh_dimension ? "W/m" : "W";
  }
} // namespace PhononGSIS::detail
