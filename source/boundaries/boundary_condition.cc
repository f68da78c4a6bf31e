#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/kinetic/boundary_condition.h>

#include "boundaries/prescribed_wall.h"
#include "input/formula.h"
#include "support/text.h"

namespace PhononGSIS
{
  double
  BoundaryCondition::temperature(const Vector3 & /*position*/) const
  {
    throw std::logic_error("an absorbing wall must override temperature()");
  }

  double
  BoundaryCondition::reflect(const WallPoint & /*wall*/,
                             unsigned int /*direction*/,
                             unsigned int /*mode*/) const
  {
    throw std::logic_error("a reflecting wall must override reflect()");
  }

  double
  BoundaryCondition::heat_flux(const Vector3 & /*position*/) const
  {
    return 0;
  }

  double
  BoundaryCondition::heat_transfer_coefficient(
    const Vector3 & /*position*/) const
  {
    return 0;
  }

  Registry<BoundaryConditionPointer(const Parameters &, const std::string &)> &
  boundary_models()
  {
    static Registry<BoundaryConditionPointer(const Parameters &,
                                             const std::string &)>
      registry;
    return registry;
  }

  namespace
  {
    class Isothermal : public BoundaryCondition, public detail::PrescribedWall
    {
    public:
      using PrescribedWall::PrescribedWall;

      Type
      type() const override
      {
        return Type::absorbing;
      }

      double
      temperature(const Vector3 &position) const override
      {
        return function(position);
      }
    };

    class Diffuse : public BoundaryCondition, public detail::PrescribedWall
    {
      Type
      type() const override
      {
        return Type::isotropic;
      }

      double
      reflect(const WallPoint &wall,
              unsigned int /*direction*/,
              const unsigned int mode) const override
      {
        return wall.diffuse(mode);
      }
    };

    class Thermalizing : public BoundaryCondition, public detail::PrescribedWall
    {
    public:
      using PrescribedWall::PrescribedWall;

      Type
      type() const override
      {
        return Type::isotropic;
      }

      double
      reflect(const WallPoint &wall,
              unsigned int /*direction*/,
              unsigned int /*mode*/) const override
      {
        return wall.thermalized();
      }
    };

    class Specular : public BoundaryCondition, public detail::PrescribedWall
    {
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
        return wall.specular(direction, mode);
      }
    };

    class HeatFlux : public Thermalizing
    {
    public:
      using Thermalizing::Thermalizing;

      double
      heat_flux(const Vector3 &position) const override
      {
        return function(position);
      }
    };

    class HeatTransfer : public Thermalizing
    {
    public:
      explicit HeatTransfer(ScalarFunction coefficient)
        : coefficient(std::move(coefficient))
      {}

      double
      heat_transfer_coefficient(const Vector3 &position) const override
      {
        return coefficient(position);
      }

    private:
      const ScalarFunction coefficient;
    };

    auto
    declaration(const std::string &name, const std::string &meaning)
    {
      return [=](Parameters &prm) {
        prm.declare("Boundaries/" + name, "", Pattern::text(), meaning);
      };
    }

    bool
    add_plain(const std::string &name,
              const std::string &meaning,
              BoundaryConditionPointer (*make)())
    {
      return boundary_models().add(
        name,
        declaration(name, meaning),
        [=](const Parameters & /*prm*/, const std::string &argument) {
          if (!argument.empty())
            throw InputError("these walls take no value. Remove " +
                             detail::quote(": " + argument) + '.');
          return make();
        });
    }

    bool
    add_with_formula(const std::string &name,
                     const std::string &unit,
                     const std::string &meaning,
                     BoundaryConditionPointer (*make)(ScalarFunction))
    {
      return boundary_models().add(
        name,
        declaration(name, meaning),
        [=](const Parameters &prm, const std::string &argument) {
          if (argument.empty())
            throw InputError("the item has no value. Write \"boundary: "
                             "formula\", with decimal points and not commas.");
          return make(
            detail::Formula(argument,
                            unit,
                            prm.number("Material/Reference temperature"),
                            "Boundaries/" + name));
        });
    }

    const bool registered =
      add_with_formula(
        "Isothermal",
        "K",
        "Black walls, as \"boundary: formula\" with the temperature in K, such "
        "as left: T0 + 0.5, right: T0 - 0.5.",
        isothermal_wall) &&
      add_with_formula("Heat flux",
                       "W/m^2",
                       "Thermalizing walls that add heat, as \"boundary: "
                       "formula\" in W/m^2 into the sample.",
                       heat_flux_wall) &&
      add_with_formula(
        "Heat transfer",
        "W/(m^2 K)",
        "Thermalizing walls that lose heat to T0, as \"boundary: formula\" "
        "with the coefficient in W/(m^2 K).",
        heat_transfer_wall) &&
      add_plain("Diffuse",
                "Adiabatic walls that scatter each mode by itself.",
                diffuse_wall) &&
      add_plain("Thermalizing",
                "Adiabatic walls that mix the modes.",
                thermalizing_wall) &&
      add_plain("Specular", "Mirrors, and planes of symmetry.", specular_wall);
  } // namespace

  BoundaryConditionPointer
  isothermal_wall(ScalarFunction temperature)
  {
    return std::make_shared<Isothermal>(std::move(temperature));
  }

  BoundaryConditionPointer
  isothermal_wall(const double temperature)
  {
    return std::make_shared<Isothermal>(temperature);
  }

  BoundaryConditionPointer
  diffuse_wall()
  {
    return std::make_shared<Diffuse>();
  }

  BoundaryConditionPointer
  thermalizing_wall()
  {
    return std::make_shared<Thermalizing>();
  }

  BoundaryConditionPointer
  specular_wall()
  {
    // There is just one, so that a wall can tell that it is a plain mirror.
    static const BoundaryConditionPointer mirror = std::make_shared<Specular>();
    return mirror;
  }

  BoundaryConditionPointer
  heat_flux_wall(ScalarFunction heat_flux)
  {
    return std::make_shared<HeatFlux>(std::move(heat_flux));
  }

  BoundaryConditionPointer
  heat_transfer_wall(ScalarFunction coefficient)
  {
    return std::make_shared<HeatTransfer>(std::move(coefficient));
  }
} // namespace PhononGSIS
