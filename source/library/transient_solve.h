#pragma once

#include "postprocess/evaluation.h"
#include "solvers/transient.h"

namespace PhononGSIS::detail
{
  /** The signal, and the peak's rise above T0, at each output of a run. */
  struct Course
  {
    void
    add(const TransientResults &now, const double T0)
    {
      signals.push_back(now.signal.value());
      peaks.push_back(now.temperature.max - T0);
    }

    std::vector<double> signals, peaks;
  };

  /** Give the @p last results of a run that has taken this @p course their estimate, if the problem asks for one. */
  void
  add_error_estimate(const DiscretizedProblem &discretized,
                     const Course             &course,
                     TransientResults         &last,
                     Log                      &log);

  /** Takes a Transient from output to output, and gives its results in SI units. */
  class TransientSolve
  {
  public:
    /** The set-up so far took @p setup_seconds. */
    TransientSolve(const DiscretizedProblem &discretized, double setup_seconds);

    /**
     * Go on to the end, or until a step fails. After every step but the last,
     * @p must_stop is asked, on all ranks.
     */
    TransientResults
    run(const std::function<void(const TransientResults &)> &at_output,
        const std::function<bool()>                         &must_stop,
        Log                                                 &log);

  private:
    const Stopwatch clock;

  public:
    Transient transient;

  private:
    TransientResults
    results() const;

    void
    add_energies(const Transient::Model &model, Thermal &thermal) const;

    /** Why the next step failed; empty if it did not. */
    std::string
    advance();

    const DiscretizedProblem &p;
    const Evaluation          evaluation;
    const double              earlier_seconds;
  };
} // namespace PhononGSIS::detail
