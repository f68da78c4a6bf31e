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
   *
   * For each side of a diffuse interface, w goes on with that side's own trace
   * and its numerical flux, and the source with zeros and the wall law's term
   * in g.
   */
  struct LocalProblem
  {
    LocalProblem(const ConservationLaw &law,
                 const Grid            &grid,
                 unsigned int           cell);

    /** A^-1, A^-1 B, C and the Schur complement D - C A^-1 B. */
    Matrix cell_inverse, trace_response, flux, condensed;

    struct Side
    {
      Grid::FaceSide place;

      /** From g at the points to the last part of the source. */
      Matrix source_term;
    };

    /** A cell that has any shares its local problem with no other. */
    std::vector<Side> diffuse_sides;
  };
} // namespace PhononGSIS::detail
