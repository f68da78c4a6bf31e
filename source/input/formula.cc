#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/driver/time.h>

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

    constexpr const char *where_time_belongs =
      "Only Task = transient has a time, and only its temperatures, fluxes, "
      "heat generation and signal may depend on it. In Task = harmonic, give "
      "the amplitude alone.";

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

  struct Formula::Parser : dealii::FunctionParser<3>
  {};

  Formula::Formula(const std::string &formula,
                   const std::string &unit,
                   const double       reference_temperature,
                   const std::string &entry,
                   const Variables    variables)
    : text(formula)
    , entry(entry)
    , reference_temperature(reference_temperature)
    , is_of_frequency(variables == Variables::frequency)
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

    const std::regex fortran_exponent("([0-9.])[dD]([-+]?[0-9])");
    try
      {
        plain = without_units(formula, unit);
        if (std::regex_search(plain, std::regex(R"(\bT\b)")))
          throw InputError("T is not known. Write T0 for the reference "
                           "temperature, or t for the time");
        plain = std::regex_replace(fold(plain), fortran_exponent, "$1e$2");
        const SilencedErrors silenced;
        compile();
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
                 is_of_frequency ? "here omega in rad/s" :
                                   "x, y, z in metres, t in seconds",
                 ", T0 and pi."));
      }
  }

  void
  Formula::compile()
  {
    const std::map<std::string, double> constants = {
      {"t0", reference_temperature}, {"pi", pi}};
    parser = std::make_shared<Parser>();
    parser->initialize(is_of_frequency ? "omega,omega_y,omega_z,t" : "x,y,z,t",
                       plain,
                       constants,
                       true);
    parser->set_time(time.value_or(0));
    parser->value({});
    expression = std::make_shared<const Expression>(
      is_of_frequency ?
        std::regex_replace(plain, std::regex(R"(\bomega(_[yz])?\b)"), "x") :
        plain,
      constants);
    needs_time = !time && expression->depends_on(Expression::time_axis);
  }

  double
  Formula::operator()(const Vector3 &x) const
  {
    if (needs_time)
      throw InputError(entry,
                       "the formula " + quote(text) + " has the time t. " +
                         where_time_belongs);
    const double value = parser->value({x[0], x[1], x[2]});
    if (!std::isfinite(value))
      refuse_value(x, time);
    return value;
  }

  double
  Formula::operator()(const Vector3 &x, const double t) const
  {
    parser->set_time(t);
    const double value = parser->value({x[0], x[1], x[2]});
    if (!std::isfinite(value))
      refuse_value(x, t);
    return value;
  }

  void
  Formula::refuse_value(const Vector3 &x, const std::optional<double> t) const
  {
    throw InputError(entry,
                     concat("the formula ",
                            quote(text),
                            " is not finite at ",
                            is_of_frequency ?
                              concat("omega = ", x[0], " rad/s") :
                              point_text(x, 3) + " m",
                            t ? concat(" and t = ", *t, " s") : "",
                            ". Correct the formula."));
  }

  Formula
  Formula::at_time(const double t) const
  {
    Formula result = *this;
    result.time    = t;
    result.compile();
    return result;
  }

  Formula
  Formula::absolute_value() const
  {
    Formula result = *this;
    result.plain   = "abs(" + plain + ')';
    result.compile();
    return result;
  }

  bool
  Formula::is_constant() const
  {
    return !expression->depends_on(0) && !expression->depends_on(1) &&
           !expression->depends_on(2) &&
           !expression->depends_on(Expression::time_axis);
  }

  bool
  depends_on_time(const ScalarFunction &function)
  {
    const Formula *const formula = function.target<Formula>();
    return formula != nullptr ?
             formula->expression->depends_on(Expression::time_axis) :
             function.target<TimeDependent>() != nullptr;
  }

  ScalarFunction
  at_time(const ScalarFunction &function, const std::optional<double> time)
  {
    if (!time || !depends_on_time(function))
      return function;
    if (const Formula *const formula = function.target<Formula>())
      return formula->at_time(*time);
    return [own = function.target<TimeDependent>()->function,
            t   = *time](const Vector3 &x) { return own(x, t); };
  }
} // namespace PhononGSIS::detail

double
PhononGSIS::TimeDependent::operator()(const Vector3 & /*position*/) const
{
  throw InputError(std::string("a function is TimeDependent. ") +
                   detail::where_time_belongs);
}
