#pragma once

// Heat in time: the response to one frequency, and the course from a start.

#include <phonon_gsis/driver/problem.h>

#include <complex>

namespace PhononGSIS
{
  /**
   * The response to a drive that goes as exp(i omega t), so that a lag is a
   * negative phase. The members of the base class are the state at t = 0, and
   * hold the real parts. The fields also have amplitudes and phases.
   */
  struct HarmonicResults : Results
  {
    /** The same values for the imaginary parts. Temperatures again include T0. */
    Thermal                imaginary;
    std::optional<Thermal> imaginary_fourier;

    /** The complex amplitude of Problem::signal, or without one of the mean temperature. */
    std::complex<double>
    complex_signal() const
    {
      return {signal.value(), imaginary.signal.value()};
    }
  };

  /**
   * Solve for a @p frequency in Hz. Each wall temperature less T0, flux, source
   * and drop of the problem is an amplitude.
   */
  HarmonicResults
  solve_harmonic(const Problem &problem, double frequency, Log &log);

  /**
   * A function of position and time that passes for a ScalarFunction. In a
   * transient run it may be a heat generation, or the value of a built-in wall.
   * Anywhere else it is an InputError.
   */
  struct TimeDependent
  {
    double
    operator()(const Vector3 &position) const;

    std::function<double(const Vector3 &, double)> function;
  };

  struct TimeSettings
  {
    /** In s, from t = 0. */
    double end = 0;

    /** Evenly spaced times after 0. */
    unsigned int outputs = 40;

    /** In K, in local equilibrium. Empty means T0. */
    ScalarFunction initial_temperature = {};

    /** Of each step's error, relative to the temperature's range. */
    double tolerance = 1e-4;
  };

  /** The state at one time. It has converged if all steps so far have. */
  struct TransientResults : Results
  {
    double time = 0;

    /** Steps that were taken, those that were tried in vain, and step sizes that were factored. */
    unsigned int steps = 0, rejected_steps = 0, factorizations = 0;

    /** Why the run ended early; empty if it did not. */
    std::string failure;
  };

  /** Returns the last state reached. @p at_output gets the one at 0 and at each output time. */
  TransientResults
  solve_transient(
    const Problem                                       &problem,
    const TimeSettings                                  &settings,
    const std::function<void(const TransientResults &)> &at_output,
    Log                                                 &log);
} // namespace PhononGSIS
