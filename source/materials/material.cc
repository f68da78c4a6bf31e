#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/material/material.h>

#include "materials/bands.h"
#include "support/text.h"

#include <algorithm>
#include <cmath>

namespace PhononGSIS
{
  namespace
  {
    bool
    is_positive(const double value)
    {
      return std::isfinite(value) && value > 0;
    }

    /** What is wrong with a mode, or nullptr. */
    const char *
    fault(const Mode &mode)
    {
      if (!std::isfinite(mode.heat_capacity) || mode.heat_capacity < 0)
        return "its heat capacity must be finite and not negative";
      if (!is_positive(mode.velocity))
        return "its velocity must be finite and positive";
      if (!std::isfinite(mode.rate()) || mode.resistive_rate < 0 ||
          mode.normal_rate < 0)
        return "its scattering rates must be finite and not negative";
      if (!std::isfinite(mode.slowness) ||
          (mode.normal_rate > 0 && mode.slowness == 0))
        return "with normal scattering, its slowness k/omega must be finite "
               "and not zero";
      if ((mode.frequency_low != 0 || mode.frequency_high != 0) &&
          !(mode.frequency_low >= 0 &&
            is_positive(mode.frequency_high - mode.frequency_low)))
        return "its range of frequency must rise from a value that is not "
               "negative";
      return nullptr;
    }
  } // namespace

  bool
  Material::has_resistive_scattering() const
  {
    return sum([](const Mode &m) {
             return m.heat_capacity * m.resistive_rate;
           }) > 0;
  }

  bool
  Material::has_normal_scattering() const
  {
    return sum([](const Mode &m) { return m.heat_capacity * m.normal_rate; }) >
           0;
  }

  void
  Material::check() const
  {
    if ((dimension != 2 && dimension != 3) ||
        !is_positive(reference_temperature) || !is_positive(thickness))
      throw InputError("Material",
                       "the dimension must be 2 or 3, and the reference "
                       "temperature and thickness positive.");
    for (std::size_t m = 0; m < modes.size(); ++m)
      if (const char *const problem = fault(modes[m]))
        throw InputError(
          "Material",
          detail::concat("mode ", m + 1, " is not physical: ", problem, '.'));
    if (!is_positive(sum([](const Mode &m) { return m.heat_capacity; })))
      throw InputError("Material",
                       "no mode has any heat capacity. Check the material's "
                       "data and the reference temperature.");
    if (!crystal)
      return;

    if (!std::all_of(crystal->stretch.components.begin(),
                     crystal->stretch.components.end(),
                     is_positive))
      throw InputError("Material",
                       "the factors of a stretch must be finite and positive.");
    if (!(std::abs(norm(axes[0]) - 1) + std::abs(norm(axes[1]) - 1) +
            std::abs(dot(axes[0], axes[1])) <
          1e-10))
      throw InputError(
        "Material",
        "the axes must be unit vectors at right angles. Use turned().");
    for (const Phonon &phonon : crystal->phonons)
      if (phonon.mode >= modes.size())
        throw InputError("Material", "a phonon's band is not among the modes.");
  }

  Registry<void(const Parameters &, Material &, Log &)> &
  material_models()
  {
    static Registry<void(const Parameters &, Material &, Log &)> registry;
    return registry;
  }
} // namespace PhononGSIS
