#pragma once

#include <phonon_gsis/base/log.h>
#include <phonon_gsis/base/parameters.h>

#include "app/exit_status.h"

namespace PhononGSIS::detail
{
  /**
   * Run every point of `Study/Vary`. The verdict is that of the worst point.
   */
  Verdict
  run_study(const Parameters   &prm,
            const Communicator &ranks,
            bool                resume,
            Log                &log);

  /** Read the input of every point, and describe the first. */
  void
  check_study(const Parameters &prm, const Communicator &ranks, Log &log);
} // namespace PhononGSIS::detail
