#include "acceleration/contraction.h"
#include "hdg/trace_solvers/trace_solver.h"
#include "library/error_estimate.h"
#include "library/solve.h"
#include "materials/bulk_tensors.h"
#include "postprocess/evaluation.h"
#include "solvers/fourier.h"
#include "solvers/heat_balance.h"
#include "solvers/steady.h"
#include "solvers/stepper.h"
#include "support/parallel.h"
#include "support/text.h"
#include "support/units.h"

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {

    void
    add_fourier_comparison(const DiscretizedProblem &p,
                           const Evaluation         &evaluation,
                           const std::vector<Loads> &loads,
                           std::vector<Results>     &parts,
                           Log                      &log)
    {
      const std::vector<Observation> seen =
        FourierSystem(p, p.wave_rate(), parts.size()).solve(loads);
      if (seen.empty())
        log.warn(
          concat("the Fourier comparison is left out: ", multigrid_failure));
      for (std::size_t part = 0; part < seen.size(); ++part)
        evaluation.add_fourier(
          seen[part], loads[part], std::nullopt, parts[part]);
      if (seen.size() == 2)
        parts[0].fourier.value().energy_imbalance =
          wave_imbalance(p.phase_space, p.wave_rate(), seen, loads);
    }

    void
    warn_of_limits(const DiscretizedProblem   &p,
                   const std::vector<Results> &parts,
                   Log                        &log)
    {
      const Problem &problem = p.problem;
      const Results &results = parts[0];
      if (!results.converged())
        return;
      const double T0       = p.materials[0].reference_temperature;
      double       furthest = 0;
      for (const Results &part : parts)
        furthest = std::max(
          {furthest, part.temperature.max - T0, T0 - part.temperature.min});
      warn_of_range(p, furthest, log);
      if (parts.size() == 2 && results.fourier &&
          results.fourier->energy_imbalance > 1e-4)
        log.warn(concat(
          "at so low a frequency, rounding puts the Fourier comparison off by ",
          rounded(100 * results.fourier->energy_imbalance, 2),
          "%."));
      const double residual  = results.convergence.history.back().residual,
                   error     = results.convergence.estimated_error,
                   tolerance = problem.solver.tolerance;
      if (problem.solver.scheme == Scheme::gsis_gmres)
        {
          if (residual > tolerance || error > error_allowance * tolerance)
            log.warn(concat("rounding errors prevent the tolerance from being "
                            "met: they leave a residual of ",
                            rounded(residual, 2),
                            ", and a relative error of about ",
                            rounded(error, 1),
                            " in the results."));
        }
      else if (error > 100 * tolerance)
        log.warn(concat("the changes met the tolerance, but shrink so slowly "
                        "that the error is about ",
                        rounded(error, 1),
                        ". Solver/Scheme = gsis-gmres does better."));
    }
  } // namespace

  void
  detail::warn_of_range(const DiscretizedProblem &p,
                        const double              deviation,
                        Log                      &log)
  {
    if (const double T0 = p.materials[0].reference_temperature;
        deviation > 0.1 * T0)
      log.warn(concat("the temperature strays ",
                      rounded(deviation, 3),
                      " K from the reference temperature of ",
                      T0,
                      " K. The model is linearized, and holds only for "
                      "differences well below 10%."));
  }

  void
  detail::warn_of_input(const DiscretizedProblem &discretized, Log &log)
  {
    for (const std::string &warning : discretized.findings.warnings())
      log.warn(warning);

    const Problem &problem = discretized.problem;
    if (problem.solver.scheme != Scheme::gsis)
      return;
    Contraction worst = {0, -infinity, -infinity};
    for (const Material &material : discretized.materials)
      if (const Contraction own =
            worst_contraction(averaged(material), problem.solver.closure);
          own.log_gsis > worst.log_gsis)
        worst = own;
    if (worst.log_gsis > 1e-6)
      log.warn(concat("gsis with this closure can diverge for this material: "
                      "its contraction factor is ",
                      rounded(std::exp(worst.log_gsis), 3),
                      " at the wavelength ",
                      length_text(worst.wavelength),
                      ". Set ",
                      problem.solver.closure == Closure::normal ?
                        "Solver/Closure = combined, or " :
                        "",
                      "Solver/Scheme = gsis-gmres."));
  }

  std::vector<Results>
  detail::iterate(const DiscretizedProblem     &p,
                  const double                  setup_seconds,
                  Checkpoints                  *checkpoints,
                  std::shared_ptr<const Guess> *guess,
                  Log                          &log)
  {
    const Stopwatch clock;
    SteadySolution  steady = solve_steady(p, checkpoints, guess, log);

    const Evaluation   evaluation(p);
    std::vector<Loads> loads = {p.loads};
    loads.resize(steady.observations.size());
    const double imbalance =
      loads.size() == 2 ?
        wave_imbalance(
          p.phase_space, p.wave_rate(), steady.observations, loads) :
        0;
    std::vector<Results> parts;
    for (Observation &seen : steady.observations)
      parts.push_back(
        evaluation.kinetic_results(std::move(seen), loads[parts.size()]));
    if (parts.size() == 2)
      parts[0].energy_imbalance = imbalance;
    if (p.problem.fourier_comparison)
      add_fourier_comparison(p, evaluation, loads, parts, log);

    Results &results         = parts[0];
    results.convergence      = steady.convergence;
    results.trace_iterations = steady.trace_iterations;
    results.seconds          = {setup_seconds + steady.setup_seconds,
                                steady.sweep_seconds,
                                steady.synthetic_seconds,
                                setup_seconds + clock.seconds()};
    warn_of_limits(p, parts, log);
    return parts;
  }

  std::vector<Results>
  detail::solve(const DiscretizedProblem &p,
                const double              setup_seconds,
                Checkpoints              *checkpoints,
                Log                      &log)
  {
    std::shared_ptr<const Guess> guess;
    std::vector<Results>         parts =
      iterate(p,
              setup_seconds,
              checkpoints,
              p.problem.estimate_error ? &guess : nullptr,
              log);
    if (!p.problem.estimate_error || !parts[0].converged())
      return parts;

    const Stopwatch  clock;
    const MainResult result(parts, p.problem, p.regime);
    Trial            solution{std::move(parts), result, guess};
    Results         &first = solution.parts[0];
    first.error_estimate   = estimate_error(p, solution, log);
    first.seconds.total += first.seconds.estimate = clock.seconds();
    return std::move(solution.parts);
  }

  Results
  detail::discretize_and_solve(
    const Problem                         &problem,
    const Communicator                    &ranks,
    const std::optional<AnyTriangulation> &triangulation,
    Log                                   &log)
  {
    const Stopwatch          clock;
    const SingleThreadedBlas blas;
    const DiscretizedProblem discretized(
      problem,
      {ranks},
      {triangulation ?
         Domain::from_triangulation(*triangulation, problem, ranks) :
         nullptr,
       nullptr});
    warn_of_input(discretized, log);
    return std::move(solve(discretized, clock.seconds(), nullptr, log)[0]);
  }

  Results
  solve(const Problem &problem, Log &log)
  {
    return discretize_and_solve(
      problem, Communicator::world(), std::nullopt, log);
  }

  Results
  solve(const Problem &problem)
  {
    Log silent;
    return solve(problem, silent);
  }
} // namespace PhononGSIS
