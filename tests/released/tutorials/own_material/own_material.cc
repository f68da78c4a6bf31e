#include <phonon_gsis/phonon_gsis.h>

namespace
{
  using namespace PhononGSIS;

  // The model's entries. Their patterns make the error messages, and their
  // meanings appear in --print-parameters.
  void
  declare(Parameters &prm)
  {
    prm.declare("Material/Debye/Sound speed",
                "6000",
                Pattern::positive_number(),
                "In m/s.");
    prm.declare("Material/Debye/Highest frequency",
                "4e13",
                Pattern::positive_number(),
                "In rad/s.");
    prm.declare("Material/Debye/Umklapp coefficient",
                "1.11e-19",
                Pattern::positive_number(),
                "B in the rate B T omega^2, in s/K.");
    prm.declare("Material/Debye/Impurity coefficient",
                "1e-45",
                Pattern::number(0, 1),
                "A in the rate A omega^4, in s^3.");
  }

  // The solver needs nothing of a material but its modes. A mode's heat
  // capacity includes the width of the band that it stands for.
  void
  create(const Parameters &prm, Material &material, Log & /*log*/)
  {
    const double hbar = 1.054571817e-34, k_B = 1.380649e-23,
                 pi      = std::acos(-1.);
    const double       T = material.reference_temperature;
    const double       v = prm.number("Material/Debye/Sound speed");
    const unsigned int n = prm.integer("Material/Bands");
    const double step    = prm.number("Material/Debye/Highest frequency") / n;

    for (unsigned int band = 0; band < n; ++band)
      {
        const double omega = (band + 0.5) * step;
        const double x     = hbar * omega / (2 * k_B * T);

        Mode mode;
        mode.frequency     = omega;
        mode.velocity      = v;
        mode.heat_capacity = k_B * std::pow(x / std::sinh(x), 2) // of one state
                             * 3 * omega * omega /
                             (2 * pi * pi * v * v * v) // density of states
                             * step;
        mode.resistive_rate =
          prm.number("Material/Debye/Umklapp coefficient") * T * omega * omega +
          prm.number("Material/Debye/Impurity coefficient") *
            std::pow(omega, 4);
        material.modes.push_back(mode);
      }
  }

  const bool registered = material_models().add("debye", declare, create);
} // namespace

// This is the whole phonon-gsis program, with one more choice for
// Material/Model.
int
main(int argc, char **argv)
{
  return PhononGSIS::run_program(argc, argv);
}
