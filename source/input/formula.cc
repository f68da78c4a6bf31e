#include <phonon_gsis/base/errors.h>

#include "input/formula.h"
#include "input/quantity.h"
#include "support/constants.h"
#include "support/text.h"

#include <deal.II/base/function_parser.h>

#include <iostream>
#include <regex>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr std::size_t longest_formula = 10'000;
    constexpr int         deepest_nesting = 100;

    /**
     * FunctionParser writes its errors to std::cerr; this keeps them off it.
     */
    class SilencedErrors
    {
    public:
      SilencedErrors()
        : terminal(std::cerr.rdbuf(nullptr))
      {}

      ~SilencedErrors()
      {
        std::cerr.rdbuf(terminal);
      }

    private:
      std::streambuf *terminal;
    };

    /** The parser's own words within deal.II's report. */
    std::string
    parser_message(const dealii::ExceptionBase &error)
    {
      std::ostringstream report;
      error.print_info(report);
      const std::string text  = report.str();
      const std::size_t start = text.find("said:");
      std::string       message =
        trim(start == std::string::npos ? text : text.substr(start + 5));
      while (!message.empty() && message.back() == '.')
        message.pop_back();
      return message.substr(0, 200);
    }
  } // namespace

  Formula::Formula(const std::string &formula,
                   const std::string &unit,
                   const double       reference_temperature,
                   const std::string &entry,
                   const Variables    variables)
  {
    if (formula.size() > longest_formula)
      throw InputError(
        entry,
        concat("a formula may have at most ", longest_formula, " characters."));
    int depth = 0;
    for (const char c : formula)
      if ((depth += c == '(' ? 1 : c == ')' ? -1 : 0) > deepest_nesting)
        throw InputError(entry,
                         concat("a formula may nest at most ",
                                deepest_nesting,
                                " parentheses."));
    if (split_list(formula).size() != 1)
      throw InputError(
        entry,
        quote(formula) +
          " is not one formula. Write decimals with a point, not a comma.");

    const bool       is_of_frequency = variables == Variables::frequency;
    const std::regex fortran_exponent("([0-9.])[dD]([-+]?[0-9])");
    const auto       parser = std::make_shared<dealii::FunctionParser<3>>();
    const std::map<std::string, double> constants = {
      {"t0", reference_temperature}, {"pi", pi}};
    try
      {
        const std::string plain = std::regex_replace(
          fold(without_units(formula, unit)), fortran_exponent, "$1e$2");
        const SilencedErrors silenced;
        parser->initialize(is_of_frequency ? "omega,omega_y,omega_z" : "x,y,z",
                           plain,
                           constants);
        parser->value({});
        expression = std::make_shared<const Expression>(
          std::regex_replace(plain, std::regex(R"(\bomega(_[yz])?\b)"), "x"),
          constants);
      }
    catch (const InputError &error)
      {
        const std::string cause = error.what();
        throw InputError(entry,
                         concat("in the formula ",
                                quote(formula),
                                ", ",
                                cause,
                                cause.back() == '.' ? "" : "."));
      }
    catch (const dealii::ExceptionBase &error)
      {
        throw InputError(
          entry,
          concat("the formula ",
                 quote(formula),
                 " cannot be read: ",
                 parser_message(error),
                 ". Formulas use numbers, which may have units, and ",
                 is_of_frequency ? "here omega in rad/s" : "x, y, z in metres",
                 ", T0 and pi."));
      }

    evaluate = [=](const Vector3 &x) {
      const double value = parser->value({x[0], x[1], x[2]});
      if (!std::isfinite(value))
        throw InputError(entry,
                         concat("the formula ",
                                quote(formula),
                                " is not finite at ",
                                is_of_frequency ?
                                  concat("omega = ", x[0], " rad/s") :
                                  point_text(x, 3) + " m",
                                ". Correct the formula."));
      return value;
    };
  }

  bool
  Formula::is_constant() const
  {
    return !expression->depends_on(0) && !expression->depends_on(1) &&
           !expression->depends_on(2);
  }
} // namespace PhononGSIS::detail
