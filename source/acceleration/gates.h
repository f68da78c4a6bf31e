#pragma once

#include "boundaries/walls.h"
#include "transport/transport_operator.h"

namespace PhononGSIS::detail
{
  /**
 * Where a beam that leaves the cells comes back unscattered, in the next sweep:
 * a lagged face, or a mirror that has the beam's image among the directions.
 */
  struct Gate
  {
    /** The beam's way out, or back in. */
    struct Passage
    {
      unsigned int direction, side;

      /** Its row of the face fluxes. */
      std::size_t flux;
    };

    unsigned int face;
    Passage      out, in;

    /** Its place in TransportOperator::inflows. */
    std::size_t inflow;
  };

  /** This rank's. The operator's first coupling must be the walls, and its last the lagged faces. */
  std::vector<Gate>
  find_gates(const TransportOperator &transport, const Walls &walls);

  /** In the area of all boundaries and interfaces. */
  double
  share_of_gates(const Grid &grid, const Walls &walls);

  /** Whether enough phonons fly from gate to gate without scattering, for it to pay to follow them. */
  bool
  are_loops_worthwhile(const TransportOperator &transport,
                       const Walls             &walls,
                       double                   tolerance);
} // namespace PhononGSIS::detail
