#include <phonon_gsis/base/errors.h>

#include "library/solve.h"
#include "library/transient_solve.h"
#include "library/trial.h"
#include "output/summary.h"
#include "support/interruption.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** A signal that is so small a part of the temperatures is zero by symmetry, or hardly more. */
    constexpr double faintest_signal = 1e-3;

    /** They let an iteration stop when it is asked to, and save nothing. */
    struct NoCheckpoints : Checkpoints
    {
      void
      restore(const TransportOperator & /*transport*/,
              State & /*x*/,
              Convergence & /*convergence*/) override
      {}

      bool
      is_due() const override
      {
        return false;
      }

      void
      save(const TransportOperator & /*transport*/,
           const State & /*x*/,
           const Convergence & /*convergence*/) override
      {}
    };

    Complex
    joined(const std::vector<Results>                   &parts,
           const std::function<double(const Results &)> &value)
    {
      return {value(parts[0]), parts.size() > 1 ? value(parts[1]) : 0};
    }

    std::string
    choose_quantity(const std::vector<Results> &parts,
                    const Problem              &problem,
                    const Regime               &regime)
    {
      const Results &first = parts[0];
      if (!regime.frequency)
        return first.kappa_effective    ? "kappa_effective" :
               first.thermal_resistance ? "thermal_resistance" :
                                          "";

      // A signal that was asked for may be faint, as behind a thick layer.
      const double T0    = problem.material.reference_temperature;
      const auto   range = [&](const Results &part) {
        return std::max(part.temperature.max - T0, T0 - part.temperature.min);
      };
      return std::abs(joined(
               parts,
               [](const Results &part) { return part.signal.value(); })) >
                 (problem.signal.weight ||
                      problem.signal.place != Problem::Signal().place ?
                    1e-3 :
                    1) *
                   faintest_signal * std::abs(joined(parts, range)) ?
               "amplitude.signal" :
               "";
    }

    double
    largest_modulus(const std::vector<double> &values)
    {
      return as_vector(values).cwiseAbs().maxCoeff();
    }

    Trial
    run_in_time(const DiscretizedProblem &p,
                const std::string        &quantity,
                Log                      &log)
    {
      Course                 course;
      const TransientResults last = TransientSolve(p, 0).run(
        [&](const TransientResults &now) {
          course.add(now, p.materials[0].reference_temperature);
        },
        [&] { return p.resources.ranks.any(is_interrupted()); },
        log);
      if (!last.failure.empty())
        throw TrialError(last.failure);
      return {{last}, {course.signals, course.peaks, quantity}, nullptr};
    }
  } // namespace

  MainResult::MainResult(const std::vector<Results> &parts,
                         const Problem              &problem,
                         const Regime               &regime,
                         std::string                 given)
    : quantity(given.empty() ? choose_quantity(parts, problem, regime) :
                               std::move(given))
  {
    // What passes through the sample; in an insulated one, how far the temperature ranges.
    double flow = 0;
    for (const auto &boundary : parts[0].heat_flow)
      flow += std::abs(joined(parts,
                              [&](const Results &part) {
                                return part.heat_flow.at(boundary.first);
                              })) /
              2;
    if (quantity.empty())
      quantity = flow > 0 ? "heat_flow" : "temperature_range";

    values = {
      quantity == "kappa_effective" ?
        parts[0].kappa_effective.value_or(NAN) :
      quantity == "thermal_resistance" ?
        parts[0].thermal_resistance.value_or(NAN) :
      quantity == "amplitude.signal" ?
        joined(parts, [](const Results &part) { return part.signal.value(); }) :
      quantity == "heat_flow" ?
        flow :
        std::abs(joined(parts, [](const Results &part) {
          return part.temperature.max - part.temperature.min;
        }))};
  }

  MainResult::MainResult(const std::vector<double> &signals,
                         const std::vector<double> &peaks,
                         std::string                given)
    : quantity(!given.empty() ? std::move(given) :
               largest_modulus(signals) >
                   faintest_signal * largest_modulus(peaks) ?
                                "signal" :
                                "temperature.max")
  {
    const std::vector<double> &course = quantity == "signal" ? signals : peaks;
    values.assign(course.begin(), course.end());
  }

  double
  MainResult::size() const
  {
    const Complex largest = *std::max_element(
      values.begin(), values.end(), [](const Complex a, const Complex b) {
        return std::abs(a) < std::abs(b);
      });
    return largest.imag() == 0 ? largest.real() : std::abs(largest);
  }

  std::vector<Complex>
  MainResult::change_from(const MainResult &other) const
  {
    if (values.size() == 1)
      return {values[0] == other.values[0] ? 0 :
                                             values[0] / other.values[0] - 1.};

    const std::size_t    n = std::min(values.size(), other.values.size()) - 1;
    std::vector<Complex> changes;
    for (std::size_t i = 0; i <= n; ++i)
      changes.push_back((values[i * (values.size() - 1) / n] -
                         other.values[i * (other.values.size() - 1) / n]) /
                        other.size());
    return changes;
  }

  void
  give_up_for_memory(const Communicator &ranks)
  {
    if (ranks.size() > 1)
      throw std::bad_alloc();
    throw TrialError("it ran out of memory.");
  }

  Trial
  run_trial(const DiscretizedProblem &p, const Trial *earlier, Log &log)
  {
    const std::string quantity =
      earlier != nullptr ? earlier->result.quantity : "";
    if (p.regime.time)
      return run_in_time(p, quantity, log);

    NoCheckpoints                checkpoints;
    std::shared_ptr<const Guess> guess =
      earlier != nullptr ? earlier->guess : nullptr;
    std::vector<Results> parts = iterate(p, 0, &checkpoints, &guess, log);
    if (!parts[0].converged())
      throw TrialError(failure_message(parts[0].convergence, p.problem.solver));
    const MainResult result(parts, p.problem, p.regime, quantity);
    return {std::move(parts), result, guess};
  }

  Variants::Variants(const DiscretizedProblem &solved, const double tolerance)
    : solved(solved)
    , tolerance(tolerance)
    , precedents{{solved.problem.degree, {solved.domain, solved.geometry}}}
  {}

  Trial
  Variants::solve(Problem      variant,
                  const Trial &earlier,
                  const bool   has_own_mesh)
  {
    if (solved.resources.ranks.any(is_interrupted()))
      throw TrialError("it was interrupted.");

    variant.fourier_comparison = variant.flux_by_branch = false;
    variant.solver                                      = {Scheme::gsis_gmres,
                                                           Closure::combined,
                                                           tolerance,
                                                           1000,
                                                           variant.solver.trace_solver,
                                                           solved.plan.n_groups,
                                                           variant.solver.sweep};
    Regime regime                                       = solved.regime;
    if (regime.time)
      {
        // The outputs that are kept must be among the run's own.
        unsigned int &outputs = regime.time->outputs,
                     fewer    = std::min(outputs, 8U);
        while (outputs % fewer != 0)
          ++fewer;
        outputs                = fewer;
        regime.time->tolerance = std::max(regime.time->tolerance, tolerance);
      }

    try
      {
        Precedent  own;
        Precedent &precedent =
          has_own_mesh ?
            own :
            precedents
              .try_emplace(variant.degree, Precedent{solved.domain, nullptr})
              .first->second;
        const DiscretizedProblem discretized(
          variant, {solved.resources.ranks}, precedent, regime);
        if (!precedent.geometry)
          precedent.geometry = discretized.geometry;
        Log silent;
        return run_trial(discretized, &earlier, silent);
      }
    catch (const InputError &error)
      {
        throw TrialError(error.what());
      }
    catch (const std::bad_alloc &)
      {
        give_up_for_memory(solved.resources.ranks);
      }
  }
} // namespace PhononGSIS::detail
