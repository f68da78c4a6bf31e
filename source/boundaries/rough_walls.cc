// Walls that mirror a share p of the phonons, and scatter the rest.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/kinetic/boundary_condition.h>

#include "boundaries/prescribed_wall.h"
#include "input/quantity.h"
#include "support/text.h"

#include <cmath>

namespace PhononGSIS
{
  namespace
  {
    class PartlySpecular : public BoundaryCondition,
                           public detail::PrescribedWall
    {
    public:
      explicit PartlySpecular(WallPoint::Specularity specularity)
        : specularity(std::move(specularity))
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
        const double p = wall.mirrored_share(direction, mode, specularity);
        return p * wall.specular(direction, mode) +
               (1 - p) * wall.scattered(mode, specularity);
      }

    private:
      const WallPoint::Specularity specularity;
    };

    bool
    add(const std::string &name,
        const std::string &unit,
        const std::string &example,
        const std::string &meaning,
        BoundaryConditionPointer (*make)(double))
    {
      return boundary_models().add(
        name,
        [=](Parameters &prm) {
          prm.declare("Boundaries/" + name, "", Pattern::text(), meaning);
        },
        [=](const Parameters & /*prm*/, const std::string &argument) {
          if (argument.empty())
            throw InputError("there is no value. Write \"boundary: " + example +
                             "\".");
          return make(detail::parse_quantity(argument, unit));
        });
    }

    const bool registered =
      add("Partly specular",
          "",
          "0.5",
          "Adiabatic walls that mirror a share of the phonons and scatter the "
          "rest, as \"boundary: share\".",
          partly_specular_wall) &&
      add("Rough",
          "m",
          "0.3 nm",
          "The same with Ziman's share for each phonon, as \"boundary: "
          "roughness\" with the root mean square of the height.",
          rough_wall);
  } // namespace

  BoundaryConditionPointer
  partly_specular_wall(const double share)
  {
    if (!(share >= 0 && share <= 1))
      throw InputError(detail::concat(
        "the specular share is ", share, ", but must be from 0 to 1."));
    return std::make_shared<PartlySpecular>(
      [share](const Mode & /*mode*/, double /*cosine*/) { return share; });
  }

  BoundaryConditionPointer
  rough_wall(const double roughness)
  {
    if (!(roughness >= 0 && roughness < 1e-3))
      throw InputError(detail::concat(
        "the roughness is ",
        roughness,
        " m. Give a small length with its unit, such as 0.3 nm."));
    return std::make_shared<PartlySpecular>(
      [roughness](const Mode &mode, const double cosine) {
        const double omega = mode.frequency > 0 ?
                               mode.frequency :
                               (mode.frequency_low + mode.frequency_high) / 2;
        if (!(omega * std::abs(mode.slowness) > 0))
          throw InputError("Boundaries/Rough",
                           "Ziman's share needs each mode's wave number, but "
                           "the material has no frequencies. "
                           "Give its table the column frequency, or use "
                           "Boundaries/Partly specular.");

        const double phase = 2 * roughness * omega * mode.slowness * cosine;
        return std::exp(-phase * phase);
      });
  }
} // namespace PhononGSIS
