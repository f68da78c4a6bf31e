#include <phonon_gsis/base/errors.h>

#include "input/expression.h"
#include "support/constants.h"

#include <algorithm>
#include <charconv>

namespace PhononGSIS::detail
{
  namespace
  {
    /** muParser's binary operators, by rising precedence. */
    const std::vector<std::vector<std::string>> operators = {
      {"||", "|"},
      {"&&", "&"},
      {"<=", ">=", "==", "!=", "<", ">"},
      {"+", "-"},
      {"*", "/"}};
    constexpr std::size_t comparisons = 2;
  } // namespace

  Expression::Expression(std::string                   formula,
                         std::map<std::string, double> constants)
    : text(std::move(formula))
    , constants(std::move(constants))
  {
    read_choice();
    if (at < text.size())
      add_operation("not understood", 1);
  }

  bool
  Expression::accept(const std::string &token)
  {
    at = std::min(text.find_first_not_of(' ', at), text.size());
    if (text.compare(at, token.size(), token) != 0)
      return false;
    at += token.size();
    return true;
  }

  void
  Expression::add_operation(const std::string &name,
                            const unsigned int n_arguments)
  {
    steps.push_back(
      {enclosure_rule(name, n_arguments), n_arguments, no_index, 0});
  }

  void
  Expression::read_choice()
  {
    read_operators(0);
    if (accept("="))
      throw InputError("a single = assigns. To compare, write ==");
    if (!accept("?"))
      return;
    read_choice();
    accept(":");
    read_choice();
    add_operation("?", 3);
  }

  void
  Expression::read_operators(const std::size_t level)
  {
    if (level == operators.size())
      return read_signed_power();

    read_operators(level + 1);
    for (unsigned int count = 0;; ++count)
      {
        const auto found =
          std::find_if(operators[level].begin(),
                       operators[level].end(),
                       [&](const std::string &name) { return accept(name); });
        if (found == operators[level].end())
          return;
        if (level == comparisons && count > 0)
          throw InputError("a < x < b would compare the truth of a < x, 0 or "
                           "1, with b. Write a < x && x < b");
        read_operators(level + 1);
        add_operation(*found, 2);
      }
  }

  void
  Expression::read_signed_power()
  {
    const bool is_negative = accept("-");
    accept("+");
    read_operand();
    if (accept("^"))
      {
        read_signed_power();
        add_operation("^", 2);
      }
    if (is_negative)
      add_operation("-", 1);
  }

  void
  Expression::read_operand()
  {
    if (accept("("))
      {
        read_choice();
        accept(")");
        return;
      }

    if (double number = 0;
        std::isalpha(static_cast<unsigned char>(text[at])) == 0 &&
        text[at] != '_')
      {
        at =
          std::from_chars(text.data() + at, text.data() + text.size(), number)
            .ptr -
          text.data();
        steps.push_back({nullptr, 0, no_index, number});
        return;
      }

    const std::size_t start = at;
    at                      = std::min(
      text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789", at),
      text.size());
    const std::string name = text.substr(start, at - start);
    if (name == "x" || name == "y" || name == "z")
      steps.push_back({nullptr, 0, unsigned(name[0] - 'x'), 0});
    else if (name == "t")
      steps.push_back({nullptr, 0, time_axis, 0});
    else if (constants.count(name) > 0)
      steps.push_back({nullptr, 0, no_index, constants.at(name)});
    else
      {
        unsigned int n_arguments = 0;
        if (accept("(") && !accept(")"))
          {
            do
              {
                read_choice();
                ++n_arguments;
            } while (accept(","));
            accept(")");
          }
        add_operation(name, n_arguments);
      }
  }

  Enclosure
  Expression::enclose(const Vector3   &low,
                      const Vector3   &high,
                      const Enclosure &time) const
  {
    std::vector<Enclosure> stack(steps.size());
    Enclosure             *top = stack.data();
    for (const auto &[rule, n_arguments, axis, number] : steps)
      {
        top -= n_arguments;
        *top = rule != nullptr   ? rule(top, n_arguments) :
               axis == time_axis ? time :
               axis != no_index  ? Enclosure{low[axis], high[axis]} :
                                   Enclosure{number, number};
        ++top;
      }
    return stack[0];
  }

  bool
  Expression::depends_on(const unsigned int axis) const
  {
    return std::any_of(steps.begin(), steps.end(), [&](const Step &step) {
      return step.axis == axis;
    });
  }
} // namespace PhononGSIS::detail
