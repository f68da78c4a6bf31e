#include <phonon_gsis/material/graphene.h>

#include "materials/bose_einstein.h"
#include "support/gauss_rule.h"
#include "support/text.h"

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    constexpr double zone_edge     = 1.5e10;     // 1/m
    constexpr double atomic_volume = 8.7696e-30; // m^3
    constexpr double atomic_area   = 2.62e-20;   // m^2
    constexpr double atomic_mass   = 1.9945e-26; // kg

    /** Append the modes of a branch with omega = c k^power. */
    void
    add_branch(const Graphene         &graphene,
               const std::string      &name,
               const Graphene::Branch &branch,
               const double            power,
               std::vector<Mode>      &modes)
    {
      const double T = graphene.reference_temperature;
      const double anharmonicity =
        hbar * std::pow(branch.gruneisen_parameter, 2) / atomic_mass;
      const double isotope_factor =
        (power == 2 ? pi / 2 : pi / 4) * graphene.mass_variance * atomic_area;
      const double highest = branch.dispersion * std::pow(zone_edge, power);

      // A Gauss node lies within its own stretch of the accumulated weights.
      double low = 0;
      for (const auto &[omega, weight] :
           gauss_legendre(graphene.frequency_nodes, highest))
        {
          const double k = std::pow(omega / branch.dispersion, 1 / power);
          const double v = power * omega / k;
          const double density_of_states = k / (2 * pi * v);

          const double umklapp =
            anharmonicity / (branch.debye_temperature * v * v) * omega * omega *
            T * std::exp(-branch.debye_temperature / (3 * T));
          const double isotope =
            isotope_factor * omega * omega * density_of_states;
          const double normal =
            anharmonicity * std::pow(boltzmann * T / hbar, 3) *
            std::pow(atomic_volume, 2. / 3.) / std::pow(v, 4) * omega;

          const double heat_capacity = state_heat_capacity(omega, T) *
                                       density_of_states * weight /
                                       graphene.thickness;
          modes.push_back({heat_capacity,
                           v,
                           k / omega,
                           umklapp + isotope,
                           normal,
                           omega,
                           name,
                           low,
                           low + weight});
          low += weight;
        }
    }

    const std::array<std::pair<const char *, Graphene::Branch Graphene::*>, 3>
      branches = {
        {{"LA", &Graphene::la}, {"TA", &Graphene::ta}, {"ZA", &Graphene::za}}};

    void
    declare_parameters(Parameters &prm)
    {
      const Graphene defaults;
      prm.declare("Material/Frequency nodes",
                  "8",
                  Pattern::integer(1, 1000),
                  "Gauss-Legendre nodes on each branch of graphene.");
      prm.declare("Material/Graphene/Isotope mass variance",
                  exact(defaults.mass_variance),
                  Pattern::number(0, 1),
                  "c (1 - c) / (12 + c)^2 for a fraction c of carbon-13. The "
                  "default is for natural carbon; 0 is pure.");
      for (const auto &[name, member] : branches)
        {
          const std::string       prefix = concat("Material/Graphene/", name);
          const Graphene::Branch &branch = defaults.*member;
          prm.declare(
            prefix + " dispersion",
            exact(branch.dispersion),
            Pattern::quantity(member == &Graphene::za ? "m^2/s" : "m/s"),
            member == &Graphene::za ? "c in omega = c k^2." :
                                      "c in omega = c k.");
          prm.declare(
            prefix + " Gruneisen parameter",
            exact(branch.gruneisen_parameter),
            Pattern::number(-100, 100),
            "Its square scales the branch's Umklapp and normal rates.");
          prm.declare(prefix + " Debye temperature",
                      exact(branch.debye_temperature),
                      Pattern::quantity("K"),
                      "It enters the branch's Umklapp rate.");
        }
    }

    void
    create(const Parameters &prm, Material &material, Log & /*log*/)
    {
      Graphene graphene;
      graphene.reference_temperature = material.reference_temperature;
      graphene.thickness             = material.thickness;
      graphene.frequency_nodes       = prm.integer("Material/Frequency nodes");
      graphene.mass_variance =
        prm.number("Material/Graphene/Isotope mass variance");
      for (const auto &[name, member] : branches)
        {
          const std::string prefix = concat("Material/Graphene/", name);
          graphene.*member         = {prm.number(prefix + " dispersion"),
                                      prm.number(prefix + " Gruneisen parameter"),
                                      prm.number(prefix + " Debye temperature")};
        }
      material = make_material(graphene);
    }

    const bool registered =
      material_models().add("graphene", declare_parameters, create);
  } // namespace

  Material
  make_material(const Graphene &graphene)
  {
    Material material{
      {}, graphene.reference_temperature, 2, graphene.thickness};
    for (const auto &[name, member] : branches)
      add_branch(graphene,
                 name,
                 graphene.*member,
                 member == &Graphene::za ? 2 : 1,
                 material.modes);
    return material;
  }
} // namespace PhononGSIS
