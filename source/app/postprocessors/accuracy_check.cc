// The accuracy check: solve again with each resolution raised in turn.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/driver/postprocessor.h>

#include "app/problem_parameters.h"
#include "app/task.h"
#include "discretization/discretization_base.h"
#include "output/summary.h"
#include "support/interruption.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * Raises one resolution and says how; says nothing if there is none to
     * raise.
     */
    using Refine = std::string (*)(const Parameters &, Problem &);

    /**
     * Evenly spaced directions approach the grazing ones too slowly to show the
     * error.
     */
    std::string
    more_directions(const Parameters & /*prm*/, Problem &problem)
    {
      AngleSettings &angles = problem.angles;
      angles                = {2 * angles.directions,
                               2 * angles.polar_levels,
                               AngleSettings::Quadrature::gauss};
      return concat(angles.directions,
                    " gauss directions",
                    problem.material.dimension == 3 ?
                      concat(" on ", angles.polar_levels, " levels") :
                      "");
    }

    std::string
    more_modes(const Parameters &prm, Problem &problem)
    {
      Parameters               finer(prm);
      std::vector<std::string> sections = {"Material"};
      for (const Problem::Region &region : problem.regions)
        sections.push_back("Region " + region.name);
      for (const std::string &section : sections)
        for (const std::string name : {"/Frequency nodes", "/Bands"})
          if (!prm.is_default(section + name) || section == "Material")
            finer.set(
              section + name,
              std::to_string(2 * Parameters(prm).integer(section + name)),
              "twice the value");
          else if (!prm.is_default(section + "/Model"))
            finer.set(section + name,
                      std::to_string(2 * detail::declare_parameters().integer(
                                           "Material" + name)),
                      "twice the value");

      const auto count_modes = [&] {
        std::size_t count = problem.material.modes.size();
        for (const Problem::Region &region : problem.regions)
          count += region.material.modes.size();
        return count;
      };
      Log               silent;
      const std::size_t before = count_modes();
      problem.regions          = read_regions(finer, silent);
      if (problem.regions.empty())
        problem.material = read_material(finer, silent);
      read_own_material(finer, Communicator::world(), problem, silent);
      return count_modes() <= before ? "" :
             problem.regions.empty() ? concat(count_modes(), " modes") :
                                       "twice the modes";
    }

    /** In 3D a higher degree is much cheaper than eight times the cells. */
    std::string
    finer_space(const Parameters & /*prm*/, Problem &problem)
    {
      if (problem.mesh.dimension == 3 && problem.degree < 4)
        return concat("degree ", ++problem.degree);
      problem.mesh = refined(problem.mesh);
      return concat(problem.mesh.cells.size(), " cells");
    }

    /** The result that a run is most likely made for. */
    std::pair<std::string, double>
    headline(const Results &results)
    {
      if (results.kappa_effective)
        return {"kappa_effective", *results.kappa_effective};
      if (results.thermal_resistance)
        return {"thermal_resistance", *results.thermal_resistance};
      double flow = 0;
      for (const auto &boundary : results.heat_flow)
        flow += std::abs(boundary.second) / 2;
      return {"heat_flow", flow};
    }

    struct Trial
    {
      std::string setting;
      double      value = NAN;
    };

    Trial
    try_refined(const Refine      refine,
                const Parameters &prm,
                Problem           problem,
                Log              &log)
    {
      Trial trial;
      try
        {
          problem.fourier_comparison = false;
          trial.setting              = refine(prm, problem);
          if (trial.setting.empty())
            return trial;
          if (const Results results = solve(problem); results.converged())
            trial.value = headline(results).second;
          else
            log.warn("the accuracy check with " + trial.setting +
                     " did not converge.");
        }
      catch (const InputError &error)
        {
          log.warn(concat("a part of the accuracy check was left out: ",
                          error.what()));
        }
      return trial;
    }

    void
    check_accuracy(const Parameters &prm,
                   const Problem    &problem,
                   const Results    &results,
                   Report           &report)
    {
      if (!results.converged())
        return;
      const auto [quantity, value] = headline(results);
      report.log().print("\n  Accuracy check: how far " + quantity + " moves");

      std::vector<std::vector<Report::Cell>> rows;
      for (const auto &[name, refine] :
           {std::pair<std::string, Refine>{"directions", more_directions},
            {"frequencies", more_modes},
            {"space", finer_space}})
        {
          if (results.fields.space->all_ranks.any(is_interrupted()))
            break;
          const Trial  trial = try_refined(refine, prm, problem, report.log());
          const double change =
            trial.value == value ? 0 : trial.value / value - 1;
          report.add_number("accuracy", name, change);
          if (std::isnan(trial.value))
            continue;
          print_result(report.log(),
                       "  " + name,
                       concat(change > 0 ? "+" : "",
                              rounded(100 * change, 3),
                              "% to ",
                              rounded(trial.value, 7),
                              " with ",
                              trial.setting));
          rows.push_back(
            {name, trial.setting, quantity, value, trial.value, change});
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
        throw InputError(
          "Discretization/Check accuracy",
          "the check knows Task = solve only. Vary the Directions, the Cells "
          "and the modes in a study instead.");
      return [&](const Results &results, Report &report) {
        check_accuracy(prm, problem, results, report);
      };
    }

    const bool registered =
      postprocessors().add("accuracy check", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS::detail
