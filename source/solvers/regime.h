#pragma once

#include <phonon_gsis/driver/time.h>

namespace PhononGSIS::detail
{
  /** How a problem depends on time. With neither member, or at a frequency of zero, it is steady. */
  struct Regime
  {
    bool
    is_steady() const
    {
      return frequency.value_or(0) == 0 && !time;
    }

    /** The time at which the set-up evaluates formulas, if they may have one. */
    std::optional<double>
    start() const
    {
      return time ? std::optional(0.) : std::nullopt;
    }

    /** Of a harmonic drive, in Hz. */
    std::optional<double> frequency = {};

    /** Of a transient run. */
    std::optional<TimeSettings> time = {};
  };
} // namespace PhononGSIS::detail
