#pragma once

#include <phonon_gsis/base/vector3.h>

#include "input/enclosure.h"

#include <map>

namespace PhononGSIS::detail
{
  /**
   * The structure of a formula, which FunctionParser keeps to itself. It serves
   * to bound the formula over a box, and to find the slips that FunctionParser
   * would give a meaning to.
   */
  class Expression
  {
  public:
    /**
     * @p formula is in lower case, and FunctionParser has accepted it. An
     * assignment or a chain of comparisons is an InputError.
     */
    Expression(std::string formula, std::map<std::string, double> constants);

    /** Over the box with these lowest and highest corners, and a span of time. */
    Enclosure
    enclose(const Vector3   &low,
            const Vector3   &high,
            const Enclosure &time) const;

    /** After those of x, y and z. */
    static constexpr unsigned int time_axis = 3;

    bool
    depends_on(unsigned int axis) const;

  private:
    /**
     * Apply a rule to the top of the stack; or push a coordinate or a number.
     */
    struct Step
    {
      EnclosureRule rule;
      unsigned int  n_arguments;
      unsigned int  axis;
      double        number;
    };

    // The grammar, from the loosest operators to the tightest.

    void
    read_choice();

    void
    read_operators(std::size_t level);

    void
    read_signed_power();

    void
    read_operand();

    /** Step over @p token if it is next. */
    bool
    accept(const std::string &token);

    void
    add_operation(const std::string &name, unsigned int n_arguments);

    const std::string                   text;
    const std::map<std::string, double> constants;
    std::size_t                         at = 0;

    /** In postfix order. */
    std::vector<Step> steps;
  };
} // namespace PhononGSIS::detail
