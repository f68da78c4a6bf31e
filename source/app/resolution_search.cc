#include <phonon_gsis/base/errors.h>

#include "app/problem_parameters.h"
#include "app/resolution_search.h"
#include "app/task.h"
#include "discretization/azimuths.h"
#include "library/refinement_marks.h"
#include "library/solve.h"
#include "meshes/mesh_file.h"
#include "output/csv.h"
#include "output/msh.h"
#include "support/stopwatch.h"
#include "support/text.h"

#include <iomanip>

namespace PhononGSIS::detail
{
  namespace
  {
    /** An estimate may fall short, so it must be within this share of the accuracy. */
    constexpr double safe_share = 0.75;

    /** A search gives up if so many stages have not lowered the error by a third. */
    constexpr std::size_t patience = 6;

    /** The comparisons' tolerance, over the accuracy. */
    constexpr double tolerance_share = 0.05;

    std::string
    percent(const double share)
    {
      return rounded(100 * share, 2) + '%';
    }

    std::string
    quadrature_name(const AngleSettings &angles)
    {
      return angles.quadrature == AngleSettings::Quadrature::fitted ? "fitted" :
             angles.quadrature == AngleSettings::Quadrature::gauss  ? "gauss" :
                                                                      "midpoint";
    }
  } // namespace

  ResolutionSearch::ResolutionSearch(const Parameters         &prm,
                                     const DiscretizedProblem &first,
                                     const double              accuracy,
                                     Log                      &log)
    : best{first.problem}
    , prm(prm)
    , resources{first.resources.ranks}
    , accuracy(accuracy)
    , table(Csv({"stage",
                 "cells",
                 "degree",
                 "directions",
                 "polar_levels",
                 "modes",
                 "unknowns",
                 "sweeps",
                 "quantity",
                 "value",
                 "error",
                 "error_directions",
                 "error_modes",
                 "error_space"})
              .text)
  {
    log.print("\n  stage   cells  degree  directions  modes  sweeps        "
              "result   error  directions   modes   space");
    const Stopwatch clock;
    Stage           stage = best;
    try
      {
        for (bool goes_on = solve(first, stage, log); goes_on;)
          goes_on = solve_next(first.regime, stage, log);
      }
    catch (const TrialError &error)
      {
        failure = error.what();
      }
    catch (const InputError &error)
      {
        if (!best.solution)
          throw;
        failure = error.what();
      }
    seconds = clock.seconds();
    for (const std::string &warning : best.warnings)
      log.warn(warning);
    if (!failure.empty())
      failure = concat("the accuracy of ",
                       percent(accuracy),
                       " was not reached",
                       estimates.empty() ?
                         "" :
                         "; the results are those of the best stage, with " +
                           percent(estimates.back().total),
                       ". The next stage failed: ",
                       failure);
  }

  bool
  ResolutionSearch::solve_next(const Regime &regime, Stage &stage, Log &log)
  {
    try
      {
        // The next stage takes the place of this one, so the solver gets a copy.
        const Problem problem = stage.problem;
        return solve(
          DiscretizedProblem(problem, resources, {}, regime), stage, log);
      }
    catch (const std::bad_alloc &)
      {
        give_up_for_memory(resources.ranks);
      }
  }

  bool
  ResolutionSearch::solve(const DiscretizedProblem &p, Stage &stage, Log &log)
  {
    Log own_log;
    warn_of_input(p, own_log);
    if (!best.solution)
      best.warnings = own_log.warnings();
    stage.solution =
      run_trial(p, best.solution ? &*best.solution : nullptr, own_log);
    stage.warnings = own_log.warnings();
    if (!best.solution)
      best = stage;
    if (stage.solution->result.size() == 0)
      return false;

    const ErrorAnalysis analysis(
      p, *stage.solution, tolerance_share * accuracy);
    const ErrorEstimate &estimate = estimates.emplace_back(analysis.estimate);
    stage.solution->parts[0].error_estimate = estimate;
    best                                    = stage;
    show(p, best.solution->parts[0], log);

    const double allowed = safe_share * accuracy;
    if (estimate.total <= allowed)
      return false;
    if (estimates.size() > patience &&
        estimate.total > 2. / 3 * estimates.end()[-1 - patience].total)
      throw TrialError(
        "refining no longer lowers the error. The result may have no limit, as "
        "a peak at a singular point has none.");

    // Besides the worst part, refine any that would be too large by itself.
    const double least = std::min(
      std::max({estimate.directions, estimate.modes, estimate.space}), allowed);
    if (estimate.space >= least)
      refine_space(analysis, least, stage);
    if (estimate.directions >= least)
      refine_directions(p, analysis, stage.problem);
    if (estimate.modes >= least && best.problem.raise_modes(stage.problem))
      ++stage.n_doublings;
    return true;
  }

  void
  ResolutionSearch::refine_directions(const DiscretizedProblem &p,
                                      const ErrorAnalysis      &analysis,
                                      Problem                  &next) const
  {
    const double         error  = analysis.estimate.directions;
    const AngleSettings &angles = p.problem.angles,
                        finer   = finer_angles(p.problem, resources.ranks);

    // The share of the polar levels in that error shows in a comparison of its own.
    double polar = 0;
    if (p.media[0].dimension == 3)
      {
        Variants variants(p, tolerance_share * accuracy);
        Problem  variant            = p.problem;
        variant.degree              = 1;
        const Trial &base           = analysis.linear_solution.value();
        variant.angles.polar_levels = finer.polar_levels;
        for (const Complex change :
             variants.solve(variant, base).result.change_from(base.result))
          polar = std::max(polar, std::abs(change));
      }
    const bool is_polar = polar > std::min(0.3 * error, 0.2 * accuracy),
               is_azimuthal =
                 !is_polar || std::abs(error - polar) >
                                std::min(0.4 * error, 0.3 * accuracy);
    next.angles = fitted_to(
      next,
      {is_azimuthal ? finer.directions : std::max(angles.directions, 12U),
       is_polar ? finer.polar_levels : angles.polar_levels},
      resources.ranks);
    if (next.angles.directions > most_directions ||
        next.angles.polar_levels > most_polar_levels)
      throw TrialError("the directions are at their limit.");
  }

  void
  ResolutionSearch::refine_space(const ErrorAnalysis &analysis,
                                 const double         allowed,
                                 Stage               &next) const
  {
    Problem &problem = next.problem;
    if (analysis.facets >= std::min(allowed, analysis.polynomials))
      {
        MeshFile file    = read_mesh_file(prm);
        file.refinements = ++next.n_meshings;
        Log silent;
        problem.mesh      = make_on_first_rank(resources.ranks, [&] {
          return with_named_boundaries(
            read_mesh(file, silent, Cache()), prm, silent);
        });
        next.has_own_mesh = true;
      }
    // In 3D, degree 3 pays only once the cells are where they are needed.
    else if (problem.degree <
             (problem.mesh.dimension == 2 || next.has_own_mesh ? 3 : 2))
      ++problem.degree;
    else
      {
        problem.mesh      = refined_where_it_errs(problem,
                                             analysis.degrees,
                                             next.solution->result.is_peak(),
                                             resources.ranks);
        next.has_own_mesh = true;
      }
  }

  void
  ResolutionSearch::show(const DiscretizedProblem &p,
                         const Results            &results,
                         Log                      &log)
  {
    const auto &[quantity, value, total, directions, modes, space] =
      estimates.back();
    const AngleSettings &angles   = p.problem.angles;
    const bool           is_solid = p.media[0].dimension == 3;
    log.print(concat(std::setw(7),
                     estimates.size(),
                     std::setw(8),
                     exact(p.size.n_cells),
                     std::setw(8),
                     p.problem.degree,
                     std::setw(12),
                     concat(angles.directions,
                            is_solid ? concat(" x ", angles.polar_levels) : ""),
                     std::setw(7),
                     p.media.width,
                     std::setw(8),
                     results.sweeps(),
                     std::setw(14),
                     rounded(value),
                     std::setw(8),
                     percent(total),
                     std::setw(12),
                     percent(directions),
                     std::setw(8),
                     percent(modes),
                     std::setw(8),
                     percent(space)));

    Csv row({});
    row.text.clear();
    row.add_row(
      {double(estimates.size()),
       p.size.n_cells,
       double(p.problem.degree),
       double(angles.directions),
       is_solid ? Csv::Cell(double(angles.polar_levels)) : Csv::Cell(),
       double(p.media.width),
       double(results.unknowns),
       double(results.sweeps()),
       quantity,
       value,
       total,
       directions,
       modes,
       space});
    table += row.text;
  }

  void
  ResolutionSearch::record(const OutputDirectory &directory) const
  {
    const Problem &problem = best.problem;
    Parameters     chosen(prm);
    for (unsigned int i = 0; i < best.n_doublings; ++i)
      double_the_modes(chosen);
    chosen.set("Discretization/Accuracy", "");
    chosen.set("Discretization/Degree", std::to_string(problem.degree));
    chosen.set("Discretization/Directions",
               std::to_string(problem.angles.directions));
    chosen.set("Discretization/Quadrature", quadrature_name(problem.angles));
    if (problem.material.dimension == 3)
      chosen.set("Discretization/Polar levels",
                 std::to_string(problem.angles.polar_levels));
    chosen.set("Solver/Tolerance", exact(problem.solver.tolerance));

    if (best.has_own_mesh)
      {
        const Parameters defaults = declare_parameters();
        for (const std::string &entry : defaults.entries_in("Mesh"))
          chosen.set(entry, defaults.text(entry));
        chosen.set("Boundaries/By position", "");
        chosen.set("Mesh/Geometry", "file");
        chosen.set(
          "Mesh/File",
          std::filesystem::absolute(directory.path() / chosen_mesh_name));
        directory.write(chosen_mesh_name, msh_text(problem.mesh));
      }
    else if (chosen.text("Mesh/Geometry") == "box" && !prm.is_set("Mesh/Cells"))
      chosen.set("Mesh/Cells", std::to_string(first_cells));
    write_parameters(
      chosen,
      directory,
      concat("# The resolution is the one that Discretization/Accuracy = ",
             percent(accuracy),
             " chose.\n"));
    directory.write("stages.csv", table);
  }
} // namespace PhononGSIS::detail
