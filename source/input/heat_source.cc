#include <phonon_gsis/kinetic/heat_source.h>

#include "input/formula.h"
#include "input/quantity.h"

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
    const std::string entry = "Source/Heat generation", unit = "W/m^3";

    void
    declare_parameters(Parameters &prm)
    {
      Pattern formula = Pattern::text();
      formula.unit    = unit;
      prm.declare(entry,
                  "0",
                  formula,
                  "A formula in W/m^3. The heat is shared among the modes by "
                  "heat capacity.");
    }

    ScalarFunction
    create(const Parameters &prm)
    {
      const std::string formula = prm.text(entry);
      if (formula.empty() || detail::to_quantity(formula, unit) == 0.)
        return nullptr;
      return detail::Formula(
        formula, unit, prm.number("Material/Reference temperature"), entry);
    }

    const bool registered =
      heat_source_models().add("formula", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS
