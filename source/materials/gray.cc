#include <phonon_gsis/material/gray.h>

namespace PhononGSIS
{
  namespace
  {
    void
    declare_parameters(Parameters &prm)
    {
      prm.declare("Material/Gray/Heat capacity",
                  "1e6",
                  Pattern::quantity("J/(m^3 K)"),
                  "Per volume.");
      prm.declare("Material/Gray/Group velocity",
                  "1000",
                  Pattern::quantity("m/s"),
                  "Of all phonons.");
      prm.declare("Material/Gray/Resistive relaxation time",
                  "1e-9",
                  Pattern::relaxation_time(),
                  "Of the scattering that destroys momentum.");
      prm.declare(
        "Material/Gray/Conductivity",
        "",
        Pattern::quantity("W/(m K)").or_empty(),
        "Of the bulk. It takes the place of the resistive relaxation time.");
      prm.declare("Material/Gray/Normal relaxation time",
                  "inf",
                  Pattern::relaxation_time(),
                  "Of the scattering that conserves momentum.");
    }

    void
    create(const Parameters &prm, Material &material, Log & /*log*/)
    {
      Gray gray;
      gray.heat_capacity  = prm.number("Material/Gray/Heat capacity");
      gray.group_velocity = prm.number("Material/Gray/Group velocity");
      gray.normal_relaxation_time =
        prm.number("Material/Gray/Normal relaxation time");

      // kappa = C v^2 tau_R / d, whatever the normal scattering.
      gray.resistive_relaxation_time =
        prm.text("Material/Gray/Conductivity").empty() ?
          prm.number("Material/Gray/Resistive relaxation time") :
          material.dimension * prm.number("Material/Gray/Conductivity") /
            (gray.heat_capacity * gray.group_velocity * gray.group_velocity);
      material.modes = make_material(gray).modes;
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
