#pragma once

#include "solvers/fourier.h"
#include "solvers/preconditioner.h"
#include "solvers/radau.h"
#include "support/stopwatch.h"

#include <list>

namespace PhononGSIS::detail
{
  /** The three stages of a step that has been tried. */
  struct Stages
  {
    std::array<Loads, 3> loads;

    /** By the kinetic equation, and then by Fourier's law if that is asked for. */
    std::vector<std::array<Observation, 3>> models;
  };

  /**
   * Holds the distribution f = reference + g, and takes steps of Radau's method
   * from it. Only the first and the last sweep of a solve touch it.
   */
  class TimeStep
  {
  public:
    /** Starts with f = 0. */
    explicit TimeStep(const DiscretizedProblem &discretized);

    /** What f looks like under these @p loads. Call it whenever f has been set. */
    Observation
    observe(const Loads &loads);

    /**
     * Try a step between two times in seconds. Fourier's law, if it is asked
     * for, starts from @p fourier_theta. There are no stages if a solve fails.
     */
    std::optional<Stages>
    attempt(double from, double to, const std::vector<double> &fourier_theta);

    /** Go on from the end of the step that was tried last. */
    void
    accept();

    /** Of each solve, relative to the largest state so far. */
    const double tolerance;

    std::vector<double> reference;
    Distribution        g;

    /** Of all solves so far. The status is the latest one's. */
    Convergence  convergence;
    unsigned int n_factorizations = 0;
    double       largest_norm = 0, sweep_seconds = 0, synthetic_seconds = 0;

  private:
    /** For the real and the complex solve of one size of step. */
    struct Corrections
    {
      double                                              size;
      std::array<std::unique_ptr<SyntheticCorrection>, 2> of_solve;
    };

    /** The operators must have the rates of this @p size. */
    const Corrections &
    corrections_for(double size);

    /** The loads of a @p solve's parts, with p C times the field that it starts from. */
    std::vector<Loads>
    loads_of(unsigned int                solve,
             const std::array<Loads, 3> &stages,
             const std::vector<double>  &start) const;

    /** For a part, by carrying on the polynomial of the last step. */
    State
    guess(unsigned int part, double from, double to) const;

    /** Adds the parts' observations and states. Returns whether it converged. */
    bool
    solve_kinetic(unsigned int              solve,
                  SyntheticCorrection      &correction,
                  State                     x,
                  std::vector<Observation> &observations,
                  std::vector<State>       &states);

    std::array<Observation, 3>
    to_stages(const std::vector<Observation> &parts) const;

    const DiscretizedProblem &p;
    const Radau::Transform    radau;
    const Stopwatch           clock;

    std::shared_ptr<Sweep>           sweep;
    std::array<TransportOperator, 2> operators;
    Preconditioners                  preconditioners;

    /** The latest first. */
    std::list<Corrections> corrections;
    double                 latest_size = 0;

    /** Fourier's law has no iteration, so its systems must be for just this size. */
    std::array<std::optional<FourierSystem>, 2> fourier;
    double                                      fourier_size = 0;

    /** What the real solve adds to the next g, and all of that. */
    Distribution real_share, next_g;

    /** The states at the start and the stages of a step, and their times. */
    struct Course
    {
      std::vector<State>  states;
      std::vector<double> times;
    } accepted, tried;
  };
} // namespace PhononGSIS::detail
