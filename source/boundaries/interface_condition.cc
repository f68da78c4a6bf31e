#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/kinetic/interface_condition.h>

#include "input/formula.h"
#include "input/quantity.h"
#include "support/gauss_rule.h"
#include "support/text.h"

#include <cmath>

namespace PhononGSIS
{
  using namespace detail;

  double
  InterfaceCondition::transmitted(const Bin & /*bin*/) const
  {
    throw std::logic_error("a diffuse interface must override transmitted()");
  }

  Registry<InterfaceConditionPointer(const Parameters &, const std::string &)> &
  interface_models()
  {
    static Registry<InterfaceConditionPointer(const Parameters &,
                                              const std::string &)>
      registry;
    return registry;
  }

  namespace
  {
    class Mismatch : public InterfaceCondition
    {
      Type
      type() const override
      {
        return Type::elastic;
      }

      double
      transmitted(const Bin &bin) const override
      {
        return bin.first * bin.second / (bin.first + bin.second);
      }
    };

    /**
     * Fourier's law, extrapolated to the interface, finds less resistance than
     * 1/t, by half of each side's ballistic one:
     *
     *   1/G = 1/t - 1/(2 G_1) - 1/(2 G_2).
     */
    class Conductance : public InterfaceCondition
    {
    public:
      explicit Conductance(const double conductance)
        : conductance(conductance)
      {}

    private:
      Type
      type() const override
      {
        return Type::inelastic;
      }

      double
      transmitted(const Bin &bin) const override
      {
        const double most = 2 / std::abs(1 / bin.first - 1 / bin.second);
        if (!(conductance >= 0))
          throw InputError("a conductance cannot be negative.");
        if (conductance > most)
          throw InputError(
            concat("the conductance ",
                   conductance,
                   " W/(m^2 K) cannot be reached. Even if all phonons of the "
                   "weaker side pass, these materials give ",
                   rounded(most, 4),
                   " W/(m^2 K). Lower the conductance, or check the materials' "
                   "heat capacities and velocities."));
        return 1 / (1 / conductance + 0.5 / bin.first + 0.5 / bin.second);
      }

      const double conductance;
    };

    class Transmission : public InterfaceCondition
    {
    public:
      explicit Transmission(std::function<double(double)> transmission)
        : transmission(std::move(transmission))
      {}

    private:
      Type
      type() const override
      {
        return Type::elastic;
      }

      double
      transmitted(const Bin &bin) const override
      {
        if (bin.frequency_high == 0)
          return constant_value() * bin.first;

        // Several panels, so that a cut-off within the bin is seen.
        const unsigned int n_panels = 16;
        const double       width =
          (bin.frequency_high - bin.frequency_low) / n_panels;
        double mean = 0;
        for (unsigned int panel = 0; panel < n_panels; ++panel)
          for (const auto &[x, weight] : rule)
            mean +=
              weight / n_panels * at(bin.frequency_low + (panel + x) * width);
        return mean * bin.first;
      }

      double
      constant_value() const
      {
        const double value = at(1e13);
        for (int i = 0; i <= 40; ++i)
          if (transmission(1e11 * std::pow(10., i / 10.)) != value)
            throw InputError("the transmission depends on omega, but a "
                             "material has no frequencies. "
                             "Give its table the columns frequency_low and "
                             "frequency_high, or give a constant.");
        return value;
      }

      double
      at(const double omega) const
      {
        const double value = transmission(omega);
        if (!(value >= 0 && value <= 1))
          throw InputError(
            concat("the transmission is ",
                   value,
                   " at omega = ",
                   rounded(omega, 3),
                   " rad/s, but must be from 0 to 1. Correct the formula, or "
                   "bound it with min and max."));
        return value;
      }

      const std::function<double(double)> transmission;
      const std::vector<QuadratureNode>   rule = gauss_legendre(2, 1);
    };

    class Transparent : public InterfaceCondition
    {
      Type
      type() const override
      {
        return Type::transparent;
      }
    };

    /** An item has a value just if its model gives an @p example of one. */
    bool
    add(
      const std::string &name,
      const std::string &example,
      const std::string &meaning,
      const std::function<InterfaceConditionPointer(const Parameters &,
                                                    const std::string &)> &make)
    {
      return interface_models().add(
        name,
        [=](Parameters &prm) {
          prm.declare("Interfaces/" + name, "", Pattern::text(), meaning);
        },
        [=](const Parameters &prm, const std::string &argument) {
          if (argument.empty() != example.empty())
            throw InputError(
              argument.empty() ?
                "there is no value. Write \"from -> to: " + example + "\"." :
                "these interfaces take no value. Remove " +
                  quote(": " + argument) + '.');
          return make(prm, argument);
        });
    }

    const bool registered =
      add("Mismatch",
          "",
          "Pairs of regions \"from -> to\" with diffuse mismatch, which pairs "
          "that are not listed get too.",
          [](const Parameters &, const std::string &) {
            return mismatch_interface();
          }) &&
      add("Conductance",
          "1e8",
          "Pairs \"from -> to: conductance\", with the measured conductance in "
          "W/(m^2 K).",
          [](const Parameters &, const std::string &argument) {
            return conductance_interface(parse_quantity(argument, "W/(m^2 K)"));
          }) &&
      add("Transmission",
          "0.5",
          "Pairs \"from -> to: formula\", with the share that passes from the "
          "first into the second, which may depend on omega in rad/s.",
          [](const Parameters &prm, const std::string &argument) {
            const Formula formula(argument,
                                  "",
                                  prm.number("Material/Reference temperature"),
                                  "Interfaces/Transmission",
                                  Formula::Variables::frequency);
            return transmission_interface([formula](const double omega) {
              return formula({omega, 0, 0});
            });
          }) &&
      add("Transparent",
          "",
          "Pairs \"from -> to\" that have the same modes, though perhaps other "
          "rates. Phonons fly on.",
          [](const Parameters &, const std::string &) {
            return transparent_interface();
          });
  } // namespace

  InterfaceConditionPointer
  mismatch_interface()
  {
    return std::make_shared<Mismatch>();
  }

  InterfaceConditionPointer
  conductance_interface(const double conductance)
  {
    return std::make_shared<Conductance>(conductance);
  }

  InterfaceConditionPointer
  transmission_interface(std::function<double(double)> transmission)
  {
    return std::make_shared<Transmission>(std::move(transmission));
  }

  InterfaceConditionPointer
  transparent_interface()
  {
    return std::make_shared<Transparent>();
  }
} // namespace PhononGSIS
