#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/material/crystal.h>
#include <phonon_gsis/material/gray.h>

#include "input/quantity.h"
#include "support/text.h"

namespace PhononGSIS
{
  namespace
  {
    /** One speed, or a list of them. */
    Pattern
    speeds_pattern()
    {
      Pattern pattern = Pattern::quantity("m/s");
      pattern.description += "; or one for each axis";
      pattern.check = [check = pattern.check](const std::string &value) {
        for (const std::string &item : detail::split_list(value))
          check(item);
        return detail::split_list(value).size() > 1 ? value : check(value);
      };
      return pattern;
    }

    /** Along each of the material's axes; or one for all. */
    std::vector<double>
    read_speeds(const Parameters &prm, const unsigned int dimension)
    {
      std::vector<double> speeds;
      for (const std::string &item :
           detail::split_list(prm.text("Material/Gray/Group velocity")))
        speeds.push_back(detail::parse_quantity(item, "m/s"));
      if (speeds.size() != 1 && speeds.size() != dimension)
        throw InputError(
          "Material/Gray/Group velocity",
          detail::concat("give one speed, or one for each of the material's ",
                         dimension,
                         " axes. Write decimals with a point."));
      return speeds;
    }

    void
    declare_parameters(Parameters &prm)
    {
      prm.declare("Material/Gray/Heat capacity",
                  "1e6",
                  Pattern::quantity("J/(m^3 K)"),
                  "Per volume.");
      prm.declare("Material/Gray/Group velocity",
                  "1000",
                  speeds_pattern(),
                  "Of all phonons. Several make the dispersion ellipsoidal.");
      prm.declare("Material/Gray/Resistive relaxation time",
                  "1e-9",
                  Pattern::relaxation_time(),
                  "Of the scattering that destroys momentum.");
      prm.declare("Material/Gray/Conductivity",
                  "",
                  Pattern::quantity("W/(m K)").or_empty(),
                  "Of the bulk, and along the first axis if the speeds differ. "
                  "It takes the place of the resistive relaxation time.");
      prm.declare("Material/Gray/Normal relaxation time",
                  "inf",
                  Pattern::relaxation_time(),
                  "Of the scattering that conserves momentum.");
    }

    void
    create(const Parameters &prm, Material &material, Log & /*log*/)
    {
      const std::vector<double> speeds = read_speeds(prm, material.dimension);

      Gray gray;
      gray.heat_capacity  = prm.number("Material/Gray/Heat capacity");
      gray.group_velocity = speeds[0];
      gray.normal_relaxation_time =
        prm.number("Material/Gray/Normal relaxation time");

      // kappa = C v^2 tau_R / d, whatever the normal scattering.
      gray.resistive_relaxation_time =
        prm.text("Material/Gray/Conductivity").empty() ?
          prm.number("Material/Gray/Resistive relaxation time") :
          material.dimension * prm.number("Material/Gray/Conductivity") /
            (gray.heat_capacity * gray.group_velocity * gray.group_velocity);
      material.modes = make_material(gray).modes;
      if (speeds.size() > 1)
        material = stretched(material,
                             {1,
                              speeds[1] / speeds[0],
                              speeds.size() > 2 ? speeds[2] / speeds[0] : 1});
    }

    const bool registered =
      material_models().add("gray", declare_parameters, create);
  } // namespace

  Material
  make_material(const Gray &gray)
  {
    Material material;
    material.modes = {{gray.heat_capacity,
                       gray.group_velocity,
                       1 / gray.group_velocity,
                       1 / gray.resistive_relaxation_time,
                       1 / gray.normal_relaxation_time,
                       0,
                       "gray"}};
    return material;
  }
} // namespace PhononGSIS
