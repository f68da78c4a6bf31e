#include <phonon_gsis/kinetic/heat_source.h>

#include "base/formula.h"
#include "base/units.h"

namespace PhononGSIS
{
  Registry<ScalarFunction(const Parameters &)> &
  heat_source_models()
  {
    static Registry<ScalarFunction(const Parameters &)> registry;
    return registry;
  }

  namespace
  {
    const std::string entry = "Source/Heat generation";

    void
    declare_parameters(Parameters &prm)
    {
      prm.declare(entry,
                  "0",
                  Pattern::text(),
                  "A formula in W/m^3. The heat is shared among the modes by "
                  "heat capacity.");
    }

    ScalarFunction
    create(const Parameters &prm)
    {
      const std::string formula = prm.text(entry);
      if (formula.empty() || detail::to_number(formula) == 0.)
        return nullptr;
      return detail::parse_formula(
        formula, prm.number("Material/Reference temperature"), entry);
    }

    const bool registered =
      heat_source_models().add("formula", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS
