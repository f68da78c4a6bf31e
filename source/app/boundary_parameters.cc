#include <phonon_gsis/base/errors.h>

#include "app/problem_parameters.h"
#include "input/formula.h"
#include "input/quantity.h"
#include "support/text.h"
#include "support/units.h"

namespace PhononGSIS::detail
{
  void
  for_each_item(
    const Parameters                                                    &prm,
    const std::string                                                   &entry,
    const std::function<void(const std::string &, const std::string &)> &use)
  {
    for (const std::string &item : split_list(prm.text(entry)))
      try
        {
          const std::size_t colon = item.find(':');
          const std::string name  = trim(item.substr(0, colon));
          if (name.empty())
            throw InputError(
              "it names nothing. Remove the stray comma or colon.");
          use(name,
              colon == std::string::npos ? "" : trim(item.substr(colon + 1)));
        }
      catch (const InputError &error)
        {
          throw InputError(entry,
                           "in the item " + quote(item) + ", " + error.what());
        }
  }

  std::pair<std::string, std::string>
  split_pair(const std::string &pair, const std::string &example)
  {
    const std::size_t arrow = pair.find("->");
    if (arrow == std::string::npos)
      throw InputError("there is no arrow. Write " + example +
                       ", and decimals with a point and not a comma.");
    return {trim(pair.substr(0, arrow)), trim(pair.substr(arrow + 2))};
  }

  void
  declare_boundaries(Parameters &prm)
  {
    boundary_models().declare_parameters(prm);
    prm.declare("Boundaries/By position",
                "",
                Pattern::text(),
                "New boundaries, as \"name: condition\", such as \"heater: y "
                "== 0 && x < 200 nm\". "
                "The faces whose centres meet the condition leave their former "
                "boundary.");
    prm.declare("Boundaries/Periodic",
                "",
                Pattern::text(),
                "Pairs \"from -> to\" or \"from -> to: drop\", where the "
                "temperature at from exceeds that at to by the drop in K.");
  }

  Mesh
  with_named_boundaries(Mesh mesh, const Parameters &prm, Log &log)
  {
    const std::string entry = "Boundaries/By position";
    for_each_item(
      prm, entry, [&](const std::string &name, const std::string &condition) {
        if (condition.empty())
          throw InputError("there is no condition. Write \"name: x < 1 um\".");
        const Formula formula(
          condition, "", prm.number("Material/Reference temperature"), entry);
        name_boundary(
          mesh,
          name,
          [&](const Vector3 &x) {
            const double value = formula(x);
            if (value != 0 && value != 1)
              throw InputError("the formula is no condition. Compare with <, > "
                               "or ==, and join with && or ||.");
            return value == 1;
          },
          log);
      });
    return mesh;
  }

  Boundaries
  read_boundaries(const Parameters &prm)
  {
    Boundaries boundaries;
    for (const std::string &model : boundary_models().names())
      {
        const std::string entry = "Boundaries/" + model;
        for_each_item(
          prm,
          entry,
          [&](const std::string &name, const std::string &argument) {
            boundaries.walls.push_back(
              {name, boundary_models()[model](prm, argument), entry});
          });
      }

    for_each_item(prm,
                  "Boundaries/Periodic",
                  [&](const std::string &pair, const std::string &drop) {
                    const auto [from, to] = split_pair(
                      pair, R"("left -> right" or "left -> right: 0.5")");
                    boundaries.periodic.push_back(
                      {from, to, drop.empty() ? 0 : parse_quantity(drop, "K")});
                  });
    return boundaries;
  }
} // namespace PhononGSIS::detail
