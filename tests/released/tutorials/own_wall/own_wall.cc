#include <phonon_gsis/phonon_gsis.h>

namespace
{
  using namespace PhononGSIS;

  // A wall says what it sends into each direction and mode. The solver offers
  // the two ingredients, and finds out by itself how much friction the mixture
  // has.
  class PartlySpecular : public BoundaryCondition
  {
  public:
    explicit PartlySpecular(const double p)
      : p(p)
    {}

    Type
    type() const override
    {
      return Type::directional;
    }

    double
    reflect(const WallPoint   &wall,
            const unsigned int direction,
            const unsigned int mode) const override
    {
      return p * wall.specular(direction, mode) + (1 - p) * wall.diffuse(mode);
    }

  private:
    double p;
  };

  // The entry that lists such walls has the name under which the model is
  // registered.
  void
  declare(Parameters &prm)
  {
    prm.declare("Boundaries/Partly specular",
                "",
                Pattern::text(),
                "Walls that mirror some phonons and scatter the rest.");
    prm.declare("Boundaries/Specularity",
                "0.5",
                Pattern::number(0, 1),
                "The share that is mirrored.");
  }

  const bool has_wall = boundary_models().add(
    "Partly specular",
    declare,
    [](const Parameters &prm, const std::string & /*argument*/) {
      return std::make_shared<PartlySpecular>(
        prm.number("Boundaries/Specularity"));
    });

  // The film's conductivity over the bulk's, for a thickness in free paths.
  double
  fuchs_sondheimer(const double thickness, const double p)
  {
    const unsigned int n        = 10000;
    double             integral = 0;
    for (unsigned int i = 0; i < n; ++i)
      {
        const double mu = (i + 0.5) / n, survival = std::exp(-thickness / mu);
        integral +=
          (mu - mu * mu * mu) * (1 - survival) / (1 - p * survival) / n;
      }
    return 1 - 1.5 * (1 - p) / thickness * integral;
  }

  // A postprocessor puts that beside each result, in summary.json and
  // study.csv.
  Postprocessor
  make_comparison(const Parameters &prm, const Problem &problem)
  {
    const double thickness =
      prm.length("Mesh/Width") / problem.material.modes[0].mean_free_path();
    const double ratio =
      fuchs_sondheimer(thickness, prm.number("Boundaries/Specularity"));
    return [ratio](const Results &results, Report &report) {
      const double kappa      = ratio * results.kappa_bulk.value(),
                   difference = results.kappa_effective.value() / kappa - 1;
      report.add_number("formula", "kappa", kappa);
      report.add_number("formula", "difference", difference);
      if (std::abs(difference) > 1e-3)
        report.log().warn("the result is off the formula by over 0.1%.");
    };
  }

  const bool has_comparison =
    postprocessors().add("Fuchs and Sondheimer", nullptr, make_comparison);
} // namespace

int
main(int argc, char **argv)
{
  return PhononGSIS::run_program(argc, argv);
}
