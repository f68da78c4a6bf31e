// The accuracy check: solve again with each resolution raised in turn. Unlike the
// estimate's comparisons, these are as fine as the run in all else.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/driver/postprocessor.h>

#include "discretization/discretization_base.h"
#include "library/trial.h"
#include "output/summary.h"
#include "support/interruption.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** Raises one resolution and says how; says nothing if there is none to raise. */
    using Refine = std::string (*)(Problem &);

    /** Evenly spaced directions approach the grazing ones too slowly to show the error. */
    std::string
    more_directions(Problem &problem)
    {
      AngleSettings &angles = problem.angles;
      angles.directions *= 2;
      angles.polar_levels *= 2;
      const bool is_fitted =
        angles.quadrature == AngleSettings::Quadrature::fitted;
      if (!is_fitted)
        angles.quadrature = AngleSettings::Quadrature::gauss;
      return concat(angles.directions,
                    is_fitted ? " fitted" : " gauss",
                    " directions",
                    problem.material.dimension == 3 ?
                      concat(" on ", angles.polar_levels, " levels") :
                      "");
    }

    std::string
    more_modes(Problem &problem)
    {
      const std::function<bool(Problem &)> raise = problem.raise_modes;
      return !raise(problem) ? "" :
             problem.regions.empty() ?
                               concat(problem.material.modes.size(), " modes") :
                               "twice the modes";
    }

    /** In 3D a higher degree is much cheaper than eight times the cells. */
    std::string
    finer_space(Problem &problem)
    {
      if (problem.mesh.dimension == 3 && problem.degree < 4)
        return concat("degree ", ++problem.degree);
      problem.mesh = refined(problem.mesh);
      return concat(problem.mesh.cells.size(), " cells");
    }

    /** The setting, and the result with it; not a number if there is none. */
    std::pair<std::string, double>
    try_refined(const Refine refine,
                Problem      problem,
                const Trial &solution,
                Log         &log)
    {
      const std::string setting  = refine(problem);
      problem.fourier_comparison = false;
      try
        {
          Log silent;
          if (!setting.empty())
            return {
              setting,
              run_trial(DiscretizedProblem(
                          problem, {solution.parts[0].fields.space->all_ranks}),
                        &solution,
                        silent)
                .result.size()};
        }
      catch (const TrialError &)
        {
          log.warn("the accuracy check with " + setting + " did not converge.");
        }
      catch (const InputError &error)
        {
          log.warn(concat("a part of the accuracy check was left out: ",
                          error.what()));
        }
      return {setting, NAN};
    }

    void
    check_accuracy(const Problem &problem,
                   const Results &results,
                   Report        &report)
    {
      if (!results.converged())
        return;
      const Trial solution{
        {results}, MainResult({results}, problem, {}), nullptr};
      const std::string &quantity = solution.result.quantity;
      const double       value    = solution.result.size();
      report.log().print("\n  Accuracy check: how far " + quantity + " moves");

      std::vector<std::vector<Report::Cell>> rows;
      for (const auto &[name, refine] :
           {std::pair<std::string, Refine>{"directions", more_directions},
            {"frequencies", more_modes},
            {"space", finer_space}})
        {
          if (results.fields.space->all_ranks.any(is_interrupted()))
            break;
          const auto [setting, other] =
            try_refined(refine, problem, solution, report.log());
          const double change = other == value ? 0 : other / value - 1;
          report.add_number("accuracy", name, change);
          if (std::isnan(other))
            continue;
          print_result(report.log(),
                       "  " + name,
                       concat(change > 0 ? "+" : "",
                              rounded(100 * change, 3),
                              "% to ",
                              rounded(other, 7),
                              " with ",
                              setting));
          rows.push_back({name, setting, quantity, value, other, change});
        }
      report.add_table("accuracy",
                       {"refinement",
                        "setting",
                        "quantity",
                        "value",
                        "refined_value",
                        "relative_change"},
                       rows);
    }

    void
    declare_parameters(Parameters &prm)
    {
      prm.declare(
        "Discretization/Check accuracy",
        "false",
        Pattern::flag(),
        "Solve again with more directions, with more frequencies and with a "
        "finer space, and report how far each moves the result.");
    }

    Postprocessor
    create(const Parameters &prm, const Problem &problem)
    {
      if (!prm.flag("Discretization/Check accuracy"))
        return nullptr;
      if (prm.text("Task") != "solve")
        throw InputError("Discretization/Check accuracy",
                         "the check knows Task = solve only. In time, use the "
                         "error estimate, or Discretization/Accuracy.");
      return [&](const Results &results, Report &report) {
        check_accuracy(problem, results, report);
      };
    }

    const bool registered =
      postprocessors().add("accuracy check", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS::detail
