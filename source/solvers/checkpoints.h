#pragma once

#include <phonon_gsis/iteration/settings.h>

#include "transport/transport_operator.h"

namespace PhononGSIS::detail
{
  /** Lets an iteration stop, and later go on. */
  class Checkpoints
  {
  public:
    virtual ~Checkpoints() = default;

    /** If the run is resumed: fill in the state and the history so far. */
    virtual void
    restore(const TransportOperator &transport,
            State                   &x,
            Convergence             &convergence) = 0;

    virtual bool
    is_due() const = 0;

    virtual void
    save(const TransportOperator &transport,
         const State             &x,
         const Convergence       &convergence) = 0;
  };
} // namespace PhononGSIS::detail
