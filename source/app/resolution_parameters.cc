// The subsection "Discretization", and the other entries that make up a resolution.

#include <phonon_gsis/base/errors.h>

#include "app/problem_parameters.h"
#include "app/task.h"
#include "input/quantity.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** As in 0.01 or 1%. */
    double
    parse_share(const std::string &text)
    {
      return text.back() == '%' ?
               parse_quantity(trim(text.substr(0, text.size() - 1)), "") / 100 :
               parse_quantity(text, "");
    }

    Pattern
    accuracy_pattern()
    {
      return {"a share from 1e-6 to 0.2, as in 0.01 or 1%",
              [](const std::string &value) {
                if (value.empty() || !(parse_share(value) >= 0.999e-6 &&
                                       parse_share(value) <= 0.2))
                  throw InputError(quote(value) +
                                   " is out of range. Give a share from 1e-6 "
                                   "to 0.2, as in 0.01 or 1%.");
                return value;
              }};
    }

    /** Read the materials again from @p prm. Returns whether that gave them more modes. */
    bool
    read_materials_again(const Parameters   &prm,
                         const Communicator &ranks,
                         Problem            &problem)
    {
      const auto count_modes = [&] {
        std::size_t count = problem.material.modes.size();
        for (const Problem::Region &region : problem.regions)
          count += region.material.modes.size();
        return count;
      };
      Log               silent;
      const std::size_t before = count_modes();
      problem.regions          = read_regions(prm, silent);
      if (problem.regions.empty())
        problem.material = read_material(prm, silent);
      else
        read_own_material(prm, ranks, problem, silent);
      return count_modes() > before;
    }
  } // namespace

  void
  declare_discretization(Parameters &prm)
  {
    prm.declare("Discretization/Degree",
                "3",
                Pattern::integer(1, 4),
                "Of the polynomials on each cell.");
    prm.declare("Discretization/Directions",
                "32",
                Pattern::integer(4, most_directions),
                "Around the z axis: even, a multiple of 4 for the gauss rule, "
                "and at least 12 for the fitted one.");
    prm.declare("Discretization/Polar levels",
                "4",
                Pattern::integer(1, most_polar_levels),
                "For 3D materials: rings of directions in each hemisphere.");
    prm.declare("Discretization/Quadrature",
                "midpoint",
                Pattern::choice({"midpoint", "gauss", "fitted"}),
                "Evenly spaced directions; Gauss-Legendre in each quadrant, "
                "which resolves grazing flights along the axes; or the same "
                "between the sample's own flat walls and open lanes.");
    prm.declare("Discretization/Estimate error",
                "true",
                Pattern::flag(),
                "Compare with cheaper solves, and say how far the main result "
                "may be from that of the equation.");
    prm.declare(
      "Discretization/Accuracy",
      "",
      accuracy_pattern().or_empty(),
      "Refine the directions, modes and space until the main result is this "
      "good. Entries that are set give the start, and the others start small.");
  }

  std::optional<double>
  read_accuracy(const Parameters &prm)
  {
    const std::string text = prm.text("Discretization/Accuracy");
    return text.empty() ? std::nullopt : std::optional(parse_share(text));
  }

  void
  read_discretization(const Parameters &prm, Problem &problem)
  {
    const std::optional<double> accuracy = read_accuracy(prm);
    const auto                  or_small = [&](const std::string &entry,
                              const unsigned int small) {
      return accuracy && !prm.is_set(entry) ? small : prm.integer(entry);
    };
    problem.degree =
      or_small("Discretization/Degree", prm.integer("Dimension") == 2 ? 2 : 1);

    using Quadrature       = AngleSettings::Quadrature;
    const std::string rule = prm.text("Discretization/Quadrature");
    problem.angles         = {or_small("Discretization/Directions", 16),
                              or_small("Discretization/Polar levels", 2),
                      rule == "gauss"  ? Quadrature::gauss :
                              rule == "fitted" ? Quadrature::fitted :
                                                 Quadrature::midpoint};

    problem.estimate_error = prm.flag("Discretization/Estimate error");
    if (!accuracy)
      return;
    if (!problem.estimate_error)
      throw InputError("Discretization/Estimate error",
                       "Discretization/Accuracy needs the estimate. Remove one "
                       "of the two entries.");
    if (!prm.is_set("Discretization/Quadrature") &&
        problem.angles.directions >= 12)
      problem.angles.quadrature = Quadrature::fitted;
    if (!prm.is_set("Solver/Tolerance") ||
        problem.solver.tolerance > *accuracy / 50)
      {
        // The plain schemes may stop far from their limit.
        problem.solver.tolerance =
          *accuracy / (problem.solver.scheme == Scheme::gsis_gmres ? 50 : 5000);
        prm.disregard("Solver/Tolerance",
                      "Discretization/Accuracy needs a lower one");
      }
  }

  void
  double_the_modes(Parameters &prm)
  {
    std::vector<std::string> sections = {"Material"};
    for (const std::string &name : prm.section_names("Region"))
      sections.push_back("Region " + name);

    // A region without a Model follows subsection Material. Entries that a model does not read stay as they are.
    const std::string usual = prm.text("Material/Model");
    for (const std::string &section : sections)
      {
        const bool        has_model = !prm.text(section + "/Model").empty();
        const std::string model =
                            has_model ? prm.text(section + "/Model") : usual,
                          name =
                            model == "graphene" ? "/Frequency nodes" : "/Bands";
        if (model == "gray" || (!has_model && prm.is_default(section + name)))
          continue;
        const unsigned int count =
          prm.is_default(section + name) ?
            declare_parameters().integer("Material" + name) :
            prm.integer(section + name);
        prm.set(section + name, std::to_string(2 * count), "twice the value");
      }
  }

  std::function<bool(Problem &)>
  mode_raiser(const Parameters &prm, const Communicator &ranks)
  {
    return
      [given = std::make_shared<const Parameters>(prm), ranks](Problem &finer) {
        Parameters doubled(*given);
        try
          {
            double_the_modes(doubled);
          }
        catch (const InputError & /*the count is at its limit*/)
          {
            return false;
          }
        const bool has_more = read_materials_again(doubled, ranks, finer);
        finer.raise_modes   = mode_raiser(doubled, ranks);
        return has_more;
      };
  }
} // namespace PhononGSIS::detail
