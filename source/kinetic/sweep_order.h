#pragma once

#include <phonon_gsis/angle/directions.h>

#include "kinetic/grid.h"
#include "kinetic/link.h"

namespace PhononGSIS::detail
{
  /**
   * +1 where phonons along @p s leave side 0 of a face, -1 where they enter it,
   * 0 where they slide along. Both sides ask this one function, so they agree.
   */
  int
  crossing(const Face &face, const Vector3 &s);

  /**
   * A face whose inflow, for one direction, is taken from the sweep before:
   * every periodic face, and one face of any cycle among the cells.
   */
  struct Cut
  {
    unsigned int face;
    unsigned int direction;

    /** The side that receives. */
    unsigned int side;
  };

  /** For each direction, the cells in upwind order and the links between them.
   */
  class SweepOrder
  {
  public:
    SweepOrder(const Grid &grid, const std::vector<Direction> &directions);

    /** The port of a direction at the wall with this place in wall_faces. */
    std::size_t
    wall_port(const std::size_t wall, const unsigned int direction) const
    {
      return wall * steps.size() + direction;
    }

    /** The port that a cut reads. The one that it writes is the next. */
    std::size_t
    cut_port(const std::size_t cut) const
    {
      return wall_port(wall_faces.size(), 0) + 2 * cut;
    }

    std::size_t
    n_ports() const
    {
      return cut_port(cuts.size());
    }

    /** The range of a direction's cuts. */
    std::pair<std::size_t, std::size_t>
    cuts_of(const unsigned int direction) const
    {
      return {first_cut[direction], first_cut[direction + 1]};
    }

    /** By direction. A step is step_size words: the cell, and its faces' links.
     */
    std::vector<std::vector<std::uint32_t>> steps;
    unsigned int                            step_size = 0;

    /** The most slots that any direction's front holds at once. */
    unsigned int n_slots = 0;

    std::vector<unsigned int> wall_faces;
    std::vector<Cut>          cuts;

  private:
    std::vector<std::size_t> first_cut;
  };
} // namespace PhononGSIS::detail
