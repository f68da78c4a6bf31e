#pragma once

#include "solvers/time_step.h"

namespace PhononGSIS::detail
{
  /**
   * A transient run, which chooses its steps. They are the interval between two
   * outputs over a power of two, so that few sizes need a factorization, and
   * they end at each output and at each jump of a drive.
   */
  class Transient
  {
  public:
    /** The kinetic equation, or Fourier's law. */
    struct Model
    {
      Observation now;

      /** Of theta, for each second; empty at the start and after a jump. */
      std::vector<double> slope;

      /** Since the start: the net heat that came in, and all that came or went. */
      double energy_in = 0, turnover = 0;

      /** The energy at the start; and with all cells counted as positive. */
      double first_energy = 0, first_size = 0;

      /** Of theta, anywhere and at any time so far. */
      double lowest = infinity, highest = -infinity;
    };

    /** At t = 0. */
    explicit Transient(const DiscretizedProblem &discretized);

    /** Take one step. Returns false, and stays where it is, if that fails. */
    bool
    advance();

    /** Once the members have been read from a checkpoint. */
    void
    restart();

    double
    output_time(const unsigned int output) const
    {
      return output == settings.outputs ?
               settings.end :
               settings.end * output / settings.outputs;
    }

    /** The number of the latest output, whose time may be the present one. */
    unsigned int output = 0;

    /** In seconds: now, the latest jump, and the latest output or jump. */
    double time = 0, jump_time = 0, stop_time = 0;

    /** The next step is the outputs' interval over 2 to this power. */
    unsigned int level = 0;

    unsigned int n_steps = 0, n_rejected = 0;

    /** Why the latest step failed, if no solve is to blame. */
    std::string failure;

    Loads              loads;
    std::vector<Model> models;
    TimeStep           step;

  private:
    /** The next output or jump, and whether a drive jumps there. */
    std::pair<double, bool>
    next_stop() const;

    /** A step's error over what is allowed, by the worse of the models. */
    double
    relative_error(const Stages &stages, double to);

    void
    accept(Stages stages, double to);

    const DiscretizedProblem &p;
    const TimeSettings       &settings;
  };
} // namespace PhononGSIS::detail
