#pragma once

#include "hdg/conservation_law.h"

namespace PhononGSIS::detail
{
  /**
   * The terms of a WallLaw on one side of a face, tested with the trace
   * functions. Unknowns go by component, then trace function.
   */
  struct WallMatrices
  {
    WallMatrices(const ConservationLaw &law,
                 const Grid            &grid,
                 unsigned int           face,
                 unsigned int           side);

    Matrix mass, flux_term, trace_term, shared_term;

    /** For the source, given by point and component. */
    Matrix source_term;
  };
} // namespace PhononGSIS::detail
