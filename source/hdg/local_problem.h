#pragma once

#include "hdg/conservation_law.h"

namespace PhononGSIS::detail
{
  /**
   * The HDG equations of one cell,
   *
   *   [ A  B ] [ w     ]   [ source          ]
   *   [ C  D ] [ trace ] = [ -numerical flux ],
   *
   * with w eliminated. The cell's unknowns go by component, then coefficient;
   * the traces by face, then component, then trace function.
   */
  struct LocalProblem
  {
    LocalProblem(const ConservationLaw &law,
                 const Grid            &grid,
                 const CellOperators   &ops);

    /** A^-1, A^-1 B, C and the Schur complement D - C A^-1 B. */
    Matrix cell_inverse, trace_response, flux, condensed;
  };
} // namespace PhononGSIS::detail
