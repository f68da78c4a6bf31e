#include "analysis/contraction.h"
#include "analysis/evaluation.h"
#include "analysis/fourier.h"
#include "base/text.h"
#include "base/units.h"
#include "driver/problem_size.h"
#include "driver/solve.h"
#include "iteration/stepper.h"
#include "material/coefficients.h"

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    const std::string multigrid_failure =
      "multigrid reached its limit of iterations without converging. Set "
      "Solver/Trace solver = direct, or use less stretched cells.";

    void
    add_fourier_comparison(const DiscretizedProblem &p,
                           const Evaluation         &evaluation,
                           Results                  &results,
                           Log                      &log)
    {
      const std::optional<FourierSolution> solution =
        solve_fourier(p.grid,
                      p.walls,
                      p.floating,
                      p.heating,
                      CombinedCoefficients(p.material).bulk_conductivity(),
                      p.size.trace_solver());
      if (!solution)
        return log.warn("the Fourier comparison is left out: " +
                        multigrid_failure);

      const FourierSolution &fourier = *solution;
      results.fourier =
        evaluation.thermal(fourier.theta, fourier.heat_flux, fourier.flows);
      results.fields.nodal.push_back(evaluation.temperature_field(
        "temperature_fourier", fourier.theta.data()));
      results.fields.nodal.push_back(
        evaluation.flux_field("heat_flux_fourier", fourier.heat_flux));
    }

    void
    warn_of_limits(const Problem &problem, const Results &results, Log &log)
    {
      if (!results.converged())
        return;
      const double T0 = problem.material.reference_temperature;
      const double deviation =
        std::max(results.temperature.max - T0, T0 - results.temperature.min);
      if (deviation > 0.1 * T0)
        log.warn(concat("the temperature strays ",
                        rounded(deviation, 3),
                        " K from the reference temperature of ",
                        T0,
                        " K. The model is linearized, and holds only for "
                        "differences well below 10%."));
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
  detail::warn_of_input(const DiscretizedProblem &discretized, Log &log)
  {
    for (const std::string &warning : discretized.findings.warnings())
      log.warn(warning);

    const Problem &problem = discretized.problem;
    if (problem.solver.scheme != Scheme::gsis)
      return;
    const Contraction worst =
      worst_contraction(problem.material, problem.solver.closure);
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

  Results
  detail::solve(const DiscretizedProblem &p,
                const double              setup_seconds,
                Checkpoints              *checkpoints,
                Log                      &log)
  {
    const Stopwatch       clock;
    const SolverSettings &settings = p.problem.solver;

    // One sweep is the map x -> G x + b.
    SweepMap map(
      p.phase_space,
      p.walls,
      p.heating,
      make_fast_sweep(p.phase_space, available_instruction_sets().back()));

    // The synthetic equations turn its residual r into the better step P r.
    const bool uses_gmres = settings.scheme == Scheme::gsis_gmres;
    std::optional<SyntheticCorrection> correction;
    if (settings.scheme != Scheme::cis)
      correction.emplace(map,
                         p.floating,
                         SyntheticCorrection::Settings{settings.closure,
                                                       p.size.trace_solver(),
                                                       uses_gmres,
                                                       p.size.spare_systems()});

    Stepper      stepper(map,
                    correction ? &*correction : nullptr,
                    p.problem.flux_by_branch,
                    checkpoints,
                    log);
    const double all_setup_seconds = setup_seconds + clock.seconds();

    State x(map.layout.size());
    if (checkpoints != nullptr)
      checkpoints->restore(map, x, stepper.convergence);
    if (uses_gmres)
      gmres(stepper, settings, p.size.krylov_vectors(), x);
    else
      source_iteration(stepper, settings, x);
    // The residual that decided was measured through the last correction.
    if (correction && correction->has_failed)
      {
        log.warn("the residual cannot be trusted: " + multigrid_failure);
        if (stepper.convergence.status == Convergence::Status::converged)
          stepper.convergence.status = Convergence::Status::stagnated;
      }
    if (checkpoints != nullptr &&
        stepper.convergence.status == Convergence::Status::sweep_limit)
      checkpoints->save(map, x, stepper.convergence);

    const Evaluation evaluation(
      p.problem.material, p.scales, p.space, p.whole.patches, map, p.floating);
    Results results =
      evaluation.kinetic_results(std::move(stepper.observation));
    results.trace_iterations =
      correction ? correction->most_trace_iterations : 0;
    correction.reset();
    if (p.problem.fourier_comparison)
      add_fourier_comparison(p, evaluation, results, log);
    results.convergence = stepper.convergence;
    results.seconds     = {all_setup_seconds,
                           stepper.sweep_seconds,
                           stepper.synthetic_seconds,
                           setup_seconds + clock.seconds()};
    warn_of_limits(p.problem, results, log);
    return results;
  }

  Results
  solve(const Problem &problem, Log &log)
  {
    const Stopwatch          clock;
    const DiscretizedProblem discretized(problem);
    warn_of_input(discretized, log);
    return detail::solve(discretized, clock.seconds(), nullptr, log);
  }

  Results
  solve(const Problem &problem)
  {
    Log silent;
    return solve(problem, silent);
  }
} // namespace PhononGSIS
