#pragma once

#include "support/communicator.h"

#include <functional>
#include <string>

namespace PhononGSIS::detail
{
  enum class ExitStatus
  {
    success       = 0,
    bad_input     = 1,
    not_converged = 2,
    failure       = 3
  };

  /** How some work ended and, unless it succeeded, why. */
  struct Verdict
  {
    ExitStatus  status = ExitStatus::success;
    std::string message;
  };

  /**
   * The verdict that @p work returns, or the one for what it throws. All ranks
   * get the same. If a rank fails while others wait for it, it reports and ends
   * them all.
   */
  Verdict
  verdict_of(const Communicator &ranks, const std::function<Verdict()> &work);
} // namespace PhononGSIS::detail
