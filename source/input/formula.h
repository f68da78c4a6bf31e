#pragma once

#include "input/expression.h"

#include <memory>
#include <optional>

namespace PhononGSIS::detail
{
  /**
   * The function that a formula in x, y, z, t, T0 and pi describes. Within a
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

    /** If the formula has t, it must have come from at_time(). */
    double
    operator()(const Vector3 &x) const;

    /** The same at any time, for one thread only. */
    double
    operator()(const Vector3 &x, double t) const;

    Formula
    at_time(double t) const;

    Formula
    absolute_value() const;

    /** Over a box, at the formula's own time. */
    Enclosure
    enclose(const Vector3 &low, const Vector3 &high) const
    {
      return expression->enclose(
        low, high, {time.value_or(0), time.value_or(0)});
    }

    bool
    is_constant() const;

    /** Throw the InputError for a value that is not finite. */
    [[noreturn]] void
    refuse_value(const Vector3 &x, std::optional<double> t) const;

    std::shared_ptr<const Expression> expression;

  private:
    struct Parser;

    void
    compile();

    /** As it was typed, and as FunctionParser reads it. */
    std::string text, plain;

    std::string             entry;
    double                  reference_temperature;
    bool                    is_of_frequency, needs_time = false;
    std::optional<double>   time;
    std::shared_ptr<Parser> parser;
  };

  bool
  depends_on_time(const ScalarFunction &function);

  /** A Formula or a TimeDependent at the @p time, if there is one; else the function itself. */
  ScalarFunction
  at_time(const ScalarFunction &function, std::optional<double> time);
} // namespace PhononGSIS::detail
