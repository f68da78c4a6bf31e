#pragma once

#include <phonon_gsis/iteration/settings.h>

#include "kinetic/sweep_map.h"

namespace PhononGSIS::detail
{
  /** Lets an iteration stop, and later go on. */
  class Checkpoints
  {
  public:
    virtual ~Checkpoints() = default;

    /** If the run is resumed: fill in the state and the history so far. */
    virtual void
    restore(const SweepMap &map, State &x, Convergence &convergence) = 0;

    virtual bool
    is_due() const = 0;

    virtual void
    save(const SweepMap    &map,
         const State       &x,
         const Convergence &convergence) = 0;
  };
} // namespace PhononGSIS::detail
