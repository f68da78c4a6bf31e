// The errors of directions, modes and space hardly depend on each other. So each
// is found by a comparison in which the others are coarse: the first two at
// degree 1, and that of space against the next lower degree.

#include "discretization/azimuths.h"
#include "library/error_estimate.h"
#include "library/peak_error.h"
#include "meshes/refinement.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** A relative error with its sign; in time, one for each output. */
    using Error = Eigen::VectorXcd;

    Error
    change(const Trial &from, const Trial &to)
    {
      const std::vector<Complex> changes = to.result.change_from(from.result);
      return Eigen::Map<const Error>(changes.data(), changes.size());
    }

    double
    size_of(const Error &error)
    {
      return error.size() > 0 ? error.cwiseAbs().maxCoeff() : 0;
    }

    Problem
    with_degree(Problem problem, const unsigned int degree)
    {
      problem.degree = degree;
      return problem;
    }

    /** The facets are moved so that they lie on the true surface on average. */
    Problem
    with_true_volume(Problem problem)
    {
      std::vector<Vector3> &bulges = problem.mesh.bulges;
      if (bulges.empty())
        return problem;

      // Periodic faces must go on matching.
      for (const Boundaries::Periodic &pair : problem.boundaries.periodic)
        for (const auto &[from, to] : periodic_images(problem.mesh, pair))
          bulges[to] = bulges[from];
      for (std::size_t v = 0; v < bulges.size(); ++v)
        problem.mesh.vertices[v] += bulges[v];
      return problem;
    }

    /**
     * The error at a degree, over the change from the degree below. Knudsen layers and corners make
     * errors fall as (degree + 1)^-n, with n from 2 to 4. Where one change is known to be a
     * @p ratio of the one before, the next ones are taken to fall somewhat more slowly.
     */
    double
    remainder_factor(const unsigned int          degree,
                     const std::optional<double> ratio)
    {
      const double usual = degree == 2 ? 0.45 : 0.6;
      if (!ratio)
        return usual;
      const double next = std::min(1.5 * *ratio, 0.6);
      return std::max(next / (1 - next), 0.25);
    }
  } // namespace

  AngleSettings
  finer_angles(const Problem &problem, const Communicator &ranks)
  {
    const AngleSettings &angles = problem.angles;
    return fitted_to(problem,
                     {std::max(2 * angles.directions, 24U),
                      angles.polar_levels + (angles.polar_levels + 1) / 2},
                     ranks);
  }

  ErrorAnalysis::ErrorAnalysis(const DiscretizedProblem &p,
                               const Trial              &solution,
                               const double              tolerance)
  {
    const Problem &problem = p.problem;
    Variants       variants(p, tolerance);
    const Problem  linear = with_degree(problem, 1);

    Error                space;
    std::optional<Trial> lowest;
    if (problem.degree == 1)
      {
        // A higher degree is dear, so both sides of that comparison have fewer directions.
        Problem lean = problem;
        lean.angles.directions =
          std::min(problem.angles.directions,
                   std::max(problem.angles.directions / 8 * 4, 12U));
        lean.angles.polar_levels = (problem.angles.polar_levels + 1) / 2;
        const Trial first        = variants.solve(lean, solution),
                    second       = variants.solve(with_degree(lean, 2), first);
        space   = (1 + remainder_factor(2, {})) * change(first, second);
        degrees = {{first.parts[0].fields, second.parts[0].fields}};
        if (p.regime.time)
          lowest = variants.solve(problem, solution);
      }
    else
      {
        const Trial lower =
          variants.solve(with_degree(problem, problem.degree - 1), solution);
        lowest = problem.degree == 2 ? lower : variants.solve(linear, lower);
        space  = change(lower, solution);
        space *= remainder_factor(
          problem.degree,
          problem.degree == 3 ?
            std::optional(size_of(space) /
                          (size_of(change(*lowest, lower)) + tolerance)) :
            std::nullopt);
        degrees = {{lower.parts[0].fields, solution.parts[0].fields}};
      }
    const Trial &base = linear_solution.emplace(lowest.value_or(solution));

    // The finer variants have errors of their own, which are a part of the change.
    Problem finer          = linear;
    finer.angles           = finer_angles(problem, p.resources.ranks);
    const Error directions = 1.15 * change(base, variants.solve(finer, base));

    Error modes = Error::Zero(space.size()), shape = modes;
    if (finer = linear; problem.raise_modes && problem.raise_modes(finer))
      modes = 1.3 * change(base, variants.solve(finer, base));
    if (p.resources.ranks.any(!problem.mesh.bulges.empty()))
      shape =
        change(base, variants.solve(with_true_volume(linear), base, true));

    polynomials = size_of(space);
    if (solution.result.is_peak() && p.regime.is_steady())
      polynomials =
        std::max(
          polynomials,
          (problem.degree == 1 ? 1 : remainder_factor(problem.degree, {})) *
            difference_near_peak(degrees)) +
        rise_between_points(solution.parts[0]);
    facets   = size_of(shape);
    estimate = {solution.result.quantity,
                solution.result.size(),
                0,
                size_of(directions),
                size_of(modes),
                std::max({size_of(space + shape), polynomials, facets})};

    // Errors that seem to cancel are not trusted to, and nothing is known below the tolerance.
    estimate.total = std::max({size_of(directions + modes + space + shape),
                               estimate.directions,
                               estimate.modes,
                               estimate.space}) +
                     tolerance;
    if (!std::isfinite(estimate.total + estimate.directions + estimate.modes +
                       estimate.space))
      throw TrialError("its " + estimate.quantity +
                       " is not defined at another resolution.");
  }

  void
  warn_of_error(const DiscretizedProblem &p,
                const ErrorEstimate      &estimate,
                Log                      &log)
  {
    if (estimate.total <= 0.02)
      return;
    const double worst =
      std::max({estimate.directions, estimate.modes, estimate.space});
    const std::string remedy =
      worst == estimate.directions ?
        concat("the directions. Raise Discretization/Directions",
               p.media[0].dimension == 3 ? " and Polar levels" : "",
               p.problem.angles.quadrature ==
                   AngleSettings::Quadrature::midpoint ?
                 ", with Quadrature = fitted" :
                 "") :
      worst == estimate.modes ?
        "the modes. Raise Material/Frequency nodes or Bands" :
        "space. Raise Discretization/Degree, or refine the mesh by Mesh/Cells, "
        "Grading or Cell size";
    log.warn(concat(estimate.quantity,
                    " may be off by ",
                    rounded(100 * estimate.total, 2),
                    "%, mostly from ",
                    remedy,
                    "; or set Discretization/Accuracy = 1%."));
  }

  std::optional<ErrorEstimate>
  estimate_error(const DiscretizedProblem &p, const Trial &solution, Log &log)
  {
    // Where nothing drives the sample, all results are exactly zero.
    if (solution.result.size() == 0)
      return ErrorEstimate{solution.result.quantity};
    try
      {
        const ErrorEstimate estimate =
          ErrorAnalysis(p, solution, usual_estimate_tolerance).estimate;
        warn_of_error(p, estimate, log);
        return estimate;
      }
    catch (const TrialError &error)
      {
        log.warn(
          concat("the result's error is unknown, as a comparison failed: ",
                 error.what()));
        return std::nullopt;
      }
  }
} // namespace PhononGSIS::detail
