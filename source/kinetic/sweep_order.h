#pragma once

#include "kinetic/link.h"
#include "kinetic/pipeline.h"

namespace PhononGSIS::detail
{
  /**
   * A face whose inflow, for one direction, is taken from the sweep before:
   * every periodic face, and one face of any cycle among the cells. It belongs
   * to the rank that receives.
   */
  struct Cut
  {
    unsigned int face;
    unsigned int direction;

    /** The side that receives. */
    unsigned int side;
  };

  /**
   * For each direction, the cells in upwind order and the links between them.
   * The ports are those of the walls, those of the cuts, and last the relays
   * that carry values to another stage or rank.
   */
  class SweepOrder
  {
  public:
    SweepOrder(const Grid                   &grid,
               const std::vector<Direction> &directions,
               DirectionShares               shares);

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
      return cut_port(cuts.size()) + n_relays;
    }

    /** The range of a direction's cuts. */
    std::pair<std::size_t, std::size_t>
    cuts_of(const unsigned int direction) const
    {
      return {first_cut[direction], first_cut[direction + 1]};
    }

    const DirectionShares shares;

    /**
     * By direction, and empty for those of other groups. A step is step_size
     * words: the cell, and its faces' links.
     */
    std::vector<std::vector<std::uint32_t>> steps;
    unsigned int                            step_size = 0;

    /** The most slots that any direction's front holds at once. */
    unsigned int n_slots = 0;

    std::vector<Stage>        stages;
    std::vector<unsigned int> wall_faces;
    std::vector<Cut>          cuts;

  private:
    /** Make a direction's steps and fill in its parcels' ports. Returns its
     * slots. */
    unsigned int
    link(const Grid                      &grid,
         const UpwindGraph               &graph,
         unsigned int                     direction,
         const std::vector<unsigned int> &relays,
         std::size_t                      first_relay);

    std::vector<std::size_t> first_cut;
    std::size_t              n_relays = 0;
  };
} // namespace PhononGSIS::detail
