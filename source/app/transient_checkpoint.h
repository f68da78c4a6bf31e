#pragma once

#include "app/checkpoint_file.h"
#include "output/time_summary.h"
#include "solvers/transient.h"

// A transient run's checkpoint holds the distribution after a step. It names
// each value by its cell in the whole mesh and its direction, so any number of
// ranks can read it.
namespace PhononGSIS::detail
{
  void
  save_checkpoint(const Parameters         &prm,
                  const DiscretizedProblem &discretized,
                  const OutputDirectory    &directory,
                  Transient                &transient,
                  const History            &history);

  /** Returns whether there is one. */
  bool
  load_checkpoint(const Parameters         &prm,
                  const DiscretizedProblem &discretized,
                  const OutputDirectory    &directory,
                  Transient                &transient,
                  History                  &history);
} // namespace PhononGSIS::detail
