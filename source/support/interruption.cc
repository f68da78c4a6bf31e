#include "support/interruption.h"

#include <atomic>
#include <csignal>

namespace PhononGSIS::detail
{
  namespace
  {
    std::atomic<bool> was_signalled = false;
    struct sigaction  former_interrupt, former_terminate;
  } // namespace

  InterruptionGuard::InterruptionGuard()
  {
    was_signalled           = false;
    struct sigaction action = {};
    action.sa_handler       = [](int /*signal*/) { was_signalled = true; };
    action.sa_flags         = SA_RESTART | SA_RESETHAND;
    sigaction(SIGINT, &action, &former_interrupt);
    sigaction(SIGTERM, &action, &former_terminate);
  }

  InterruptionGuard::~InterruptionGuard()
  {
    sigaction(SIGINT, &former_interrupt, nullptr);
    sigaction(SIGTERM, &former_terminate, nullptr);
    was_signalled = false;
  }

  bool
  is_interrupted()
  {
    return was_signalled;
  }
} // namespace PhononGSIS::detail
