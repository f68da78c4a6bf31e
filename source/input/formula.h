#pragma once

#include "input/expression.h"

#include <memory>

namespace PhononGSIS::detail
{
  /**
   * The function that a formula in x, y, z, T0 and pi describes. Within a
   * ScalarFunction, `target<Formula>()` finds it again.
   */
  class Formula
  {
  public:
    /** A formula in omega takes the frequency as the first coordinate. */
    enum class Variables
    {
      position,
      frequency
    };

    /**
     * The result is in the SI @p unit. A malformed formula is an InputError for
     * @p entry, and so is any later evaluation that is not finite.
     */
    Formula(const std::string &formula,
            const std::string &unit,
            double             reference_temperature,
            const std::string &entry,
            Variables          variables = Variables::position);

    double
    operator()(const Vector3 &x) const
    {
      return evaluate(x);
    }

    bool
    is_constant() const;

    std::shared_ptr<const Expression> expression;

  private:
    ScalarFunction evaluate;
  };
} // namespace PhononGSIS::detail
