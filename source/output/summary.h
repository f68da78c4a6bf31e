#pragma once

#include <phonon_gsis/analysis/results.h>
#include <phonon_gsis/base/log.h>

#include "output/json.h"
#include "support/tensor.h"

namespace PhononGSIS::detail
{
  /** The keys of summary.json that come from a solve. */
  Json
  summary_of(const Results &results);

  /** The first and the last of those, which any iteration has. */
  Json
  summary_of_iteration(const Results &results);

  void
  add_costs(const Results &results, Json &json);

  /** As in "50.3 ± 1.6 (3%)". */
  std::string
  error_text(const ErrorEstimate &estimate);

  /** The line that follows a run's main result, if it has an estimate. */
  void
  print_error(const Results &results, Log &log);

  /** A symmetric tensor's entries xx, yy, zz, xy, xz and yz. */
  Json
  json_of(const Tensor3 &tensor);

  /** A line for a conductivity tensor: its diagonal, and any other entries that are not zero. */
  void
  print_tensor(Log &log, const std::string &label, const Tensor3 &kappa);

  std::string
  convergence_csv(const Convergence &convergence);

  /** The start of the summary of a task that needs no iteration. */
  Json
  summary_without_sweeps();

  /** One line of the closing table on the terminal. */
  void
  print_result(Log &log, const std::string &label, const std::string &value);

  /** The closing lines on the terminal. */
  void
  print_summary(const Results &results, Log &log);

  /** Its parts: whether the iteration converged, and all that follows. */
  void
  print_verdict(const Results &results, Log &log);

  void
  print_state(const Results &results, Log &log);

  /** Of the latter: the imbalance, the times, and the title of any Fourier results. */
  void
  print_closing(const Results &results, Log &log);

  /** What went wrong with an iteration: its residuals, and the remedy. */
  std::string
  failure_message(const Convergence    &convergence,
                  const SolverSettings &settings);
} // namespace PhononGSIS::detail
