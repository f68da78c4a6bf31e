#pragma once

#include "postprocess/evaluation.h"
#include "solvers/transient.h"

namespace PhononGSIS::detail
{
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
