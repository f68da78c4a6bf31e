#pragma once

#include <phonon_gsis/base/log.h>
#include <phonon_gsis/iteration/settings.h>

#include "acceleration/correction.h"
#include "solvers/checkpoints.h"
#include "solvers/error_gauge.h"
#include "support/stopwatch.h"

namespace PhononGSIS::detail
{
  /** The results' estimated error may be this many times the tolerance. */
  constexpr double error_allowance = 2;

  /** Sweeps and their corrections, if there are any; counted and timed. */
  class Stepper
  {
  public:
    Stepper(TransportOperator   &transport,
            SyntheticCorrection *correction,
            const Walls         &walls,
            bool                 by_branch,
            Checkpoints         *checkpoints,
            Log                 &log);

    /**
 * r = G x + b - x. If it @p may_be_last, it observes all that the output needs.
 */
    void
    driven(const State &x, State &r, bool may_be_last);

    /** Those of the observations. */
    PartFlows
    flows() const;

    /** P r, whose flows are added to the observations' too. Returns those. */
    PartFlows
    correct_driven(State &r);

    /** r = G x - x. */
    PartFlows
    homogeneous(const State &x, State &r);

    /**
     * r -> P r. Returns what that adds to the flows of the sweep that left r.
     */
    PartFlows
    correct(State &r);

    /** Whether P varies a little from call to call. */
    bool
    is_inexact() const
    {
      return correction != nullptr && correction->is_inexact;
    }

    /** The mean temperature of a state. */
    double
    norm(const State &x) const;

    /**
     * The same number on all ranks, so that all decide alike; infinite for NaN.
     */
    double
    agreed(double value) const;

    /** Note the residual of the latest sweep, and show the progress. */
    void
    record(double residual);

    /**
     * Between sweeps: save the @p current state if a checkpoint is due. Returns
     * whether the run has been asked to stop.
     */
    bool
    pause(const std::function<State()> &current);

    unsigned int
    n_sweeps() const
    {
      return convergence.history.size();
    }

    /** The ranks over which a state is spread. */
    const Communicator &ranks;

    const StateLayout &layout;
    const State        norm_factors;
    const ErrorGauge   gauge;

    /**
 * Set this where GMRES starts from a good guess. Its residuals are then
 * relative to the solution, or to this norm if that is more, and not to the
 * first.
 */
    std::optional<double> least_norm;

    /** Whether GMRES also waits for the heat flows and temperatures to settle. */
    bool gauges_results = true;

    /** Of the latest driven sweep, for each part. */
    std::vector<Observation> observations;

    Convergence convergence;
    double      sweep_seconds     = 0;
    double      synthetic_seconds = 0;

  private:
    TransportOperator         &transport;
    SyntheticCorrection *const correction;
    const bool                 by_branch;
    Checkpoints *const         checkpoints;
    Log                       &log;
    Stopwatch                  clock;
    bool                       has_printed = false;
  };

  /** x <- x + P r, until temperature and heat flux stop changing. */
  void
  source_iteration(Stepper &stepper, const SolverSettings &settings, State &x);

  /** GMRES on P (I - G) x = P b, restarted after so many sweeps. */
  void
  gmres(Stepper              &stepper,
        const SolverSettings &settings,
        unsigned int          restart,
        State                &x);
} // namespace PhononGSIS::detail
