#pragma once

namespace PhononGSIS::detail
{
  /**
   * While one of these lives, a first SIGINT or SIGTERM only asks the run to
   * stop at its next sweep. A second one ends the process at once.
   */
  class InterruptionGuard
  {
  public:
    InterruptionGuard();
    InterruptionGuard(const InterruptionGuard &) = delete;
    InterruptionGuard &
    operator=(const InterruptionGuard &) = delete;
    ~InterruptionGuard();
  };

  /** Whether this process has been asked to stop. */
  bool
  is_interrupted();
} // namespace PhononGSIS::detail
