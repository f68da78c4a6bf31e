#include <phonon_gsis/base/errors.h>

#include "library/error_estimate.h"
#include "library/solve.h"
#include "library/transient_solve.h"
#include "output/summary.h"
#include "support/parallel.h"
#include "support/text.h"

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    const std::string too_long_steps =
      "Rounding does that to an insulated sample, in steps that are billions "
      "of times as long as it takes to even out. Shorten Time/End, or raise "
      "Time/Outputs.";
  } // namespace

  TransientSolve::TransientSolve(const DiscretizedProblem &p,
                                 const double              setup_seconds)
    : transient(p)
    , p(p)
    , evaluation(p)
    , earlier_seconds(setup_seconds)
  {}

  void
  TransientSolve::add_energies(const Transient::Model &model,
                               Thermal                &thermal) const
  {
    const double unit = evaluation.flow_unit() * p.scales.time(),
                 size = unit * std::max(model.turnover, model.first_size);
    thermal.stored_energy =
      thermal.stored_energy.value() - unit * model.first_energy;
    thermal.energy_in = unit * model.energy_in;
    thermal.energy_imbalance =
      size > 0 ? (*thermal.energy_in - *thermal.stored_energy) / size : 0;
  }

  TransientResults
  TransientSolve::results() const
  {
    TransientResults now;
    static_cast<Results &>(now) = evaluation.kinetic_results(
      transient.models[0].now, transient.loads, transient.time);
    add_energies(transient.models[0], now);
    if (p.problem.fourier_comparison)
      {
        evaluation.add_fourier(
          transient.models[1].now, transient.loads, transient.time, now);
        add_energies(transient.models[1], *now.fourier);
      }

    const TimeStep &step = transient.step;
    now.time             = transient.time;
    now.steps            = transient.n_steps;
    now.rejected_steps   = transient.n_rejected;
    now.factorizations   = step.n_factorizations;
    now.convergence      = step.convergence;
    now.seconds          = {earlier_seconds,
                            step.sweep_seconds,
                            step.synthetic_seconds,
                            earlier_seconds + clock.seconds()};
    return now;
  }

  std::string
  TransientSolve::advance()
  {
    Convergence &convergence = transient.step.convergence;
    try
      {
        if (transient.advance())
          return "";
      }
    catch (const InputError &error)
      {
        convergence.status = Convergence::Status::diverged;
        return concat(
          error.entry, error.entry.empty() ? "" : ": ", error.what());
      }

    if (transient.failure.empty() &&
        convergence.status == Convergence::Status::stagnated)
      return concat("its iteration stagnated above the tolerance of ",
                    transient.step.tolerance,
                    ". ",
                    too_long_steps);

    SolverSettings settings = p.problem.solver;
    settings.tolerance      = transient.step.tolerance;
    return transient.failure.empty() ? failure_message(convergence, settings) :
                                       transient.failure;
  }

  TransientResults
  TransientSolve::run(
    const std::function<void(const TransientResults &)> &at_output,
    const std::function<bool()>                         &must_stop,
    Log                                                 &log)
  {
    if (transient.n_steps == 0)
      at_output(results());

    std::string failure;
    while (transient.output < p.regime.time->outputs && failure.empty())
      {
        const unsigned int before = transient.output;
        if (const std::string cause = advance(); !cause.empty())
          failure =
            concat("the step from t = ", transient.time, " s failed: ", cause);
        else if (transient.output > before)
          at_output(results());

        if (failure.empty() && transient.output < p.regime.time->outputs &&
            must_stop())
          {
            transient.step.convergence.status =
              Convergence::Status::interrupted;
            failure = concat("the run was interrupted at t = ",
                             transient.time,
                             " s. Run again with --resume to go on.");
          }
      }

    warn_of_range(
      p,
      std::max(transient.models[0].highest, -transient.models[0].lowest),
      log);
    TransientResults last = results();
    last.failure          = failure;
    const double lost =
      std::max(std::abs(last.energy_imbalance),
               last.fourier ? std::abs(last.fourier->energy_imbalance) : 0);
    if (failure.empty() && lost > std::max(1e-4, p.regime.time->tolerance))
      {
        last.convergence.status = Convergence::Status::stagnated;
        last.failure            = concat("the stored energy",
                              lost > std::abs(last.energy_imbalance) ?
                                           " of the Fourier comparison" :
                                           "",
                              " is off by ",
                              rounded(100 * lost, 2),
                              "%. ",
                              too_long_steps);
      }
    return last;
  }

  void
  detail::add_error_estimate(const DiscretizedProblem &p,
                             const Course             &course,
                             TransientResults         &last,
                             Log                      &log)
  {
    if (!p.problem.estimate_error || !last.failure.empty())
      return;
    const Stopwatch clock;
    last.error_estimate =
      estimate_error(p, {{last}, {course.signals, course.peaks}, nullptr}, log);
    last.seconds.total += last.seconds.estimate = clock.seconds();
  }

  TransientResults
  solve_transient(
    const Problem                                       &problem,
    const TimeSettings                                  &settings,
    const std::function<void(const TransientResults &)> &at_output,
    Log                                                 &log)
  {
    const Stopwatch          clock;
    const SingleThreadedBlas blas;
    const DiscretizedProblem discretized(
      problem, {Communicator::world()}, {}, {std::nullopt, settings});
    warn_of_input(discretized, log);
    Course           course;
    TransientResults last =
      TransientSolve(discretized, clock.seconds())
        .run(
          [&](const TransientResults &now) {
            course.add(now, discretized.materials[0].reference_temperature);
            if (at_output)
              at_output(now);
          },
          [] { return false; },
          log);
    add_error_estimate(discretized, course, last, log);
    return last;
  }
} // namespace PhononGSIS
