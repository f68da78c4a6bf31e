#pragma once

#include <phonon_gsis/driver/time.h>

#include "output/json.h"

// What harmonic and transient runs write and print.
namespace PhononGSIS::detail
{
  /** Temperatures' amplitudes count from @p T0. */
  Json
  summary_of(const HarmonicResults &results, double frequency, double T0);

  void
  print_harmonic_summary(const HarmonicResults &results,
                         const Json            &summary,
                         Log                   &log);

  Json
  summary_of(const TransientResults &results);

  void
  print_transient_summary(const TransientResults &results, Log &log);

  /** The outputs so far: history.csv, and the entries of solution.pvd. */
  struct History
  {
    /** The @p file has the fields, if they were written. */
    void
    add(const TransientResults &results, const std::string &file);

    /** The values so far of a key such as "signal". */
    std::vector<double>
    column(const std::string &name) const;

    std::string csv, data_sets;
  };
} // namespace PhononGSIS::detail
