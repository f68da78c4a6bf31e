#pragma once

#include "transport/schedule/pipeline.h"

namespace PhononGSIS::detail
{
  /**
   * How a rank's threads share a sweep. The angle sets are dealt out to a few teams,
   * and each team has its own sums of the moments. For more threads than teams, or few
   * directions, the subdomain is also cut into tiles, through which a team's
   * directions flow as through a pipeline. So memory does not grow with the threads, and
   * the useful threads grow with the mesh.
   *
   * The tasks of one team in one tile are a chain of the TaskGraph.
   */
  class Tiles
  {
  public:
    Tiles(const Grid            &grid,
          const DirectionShares &shares,
          unsigned int           n_directions);

    /** A face whose values pass from one task to another, and their row of the face fluxes. */
    struct Handover
    {
      unsigned int face;
      std::size_t  row;
    };

    /** By direction. */
    using Handovers = std::vector<std::vector<Handover>>;

    /**
     * Give the stages their tasks, and reorder the graphs within each piece to match.
     * The @p handovers get rows that count from 0, and are used again when they are free.
     * Returns how many there are.
     */
    std::size_t
    make_tasks(std::vector<Stage>                        &stages,
               std::vector<std::unique_ptr<UpwindGraph>> &graphs,
               Handovers                                 &handovers) const;

    /** The teams that have any directions. */
    unsigned int n_teams = 0;
    unsigned int n_tiles = 1;

  private:
    const Grid               &grid;
    const DirectionShares    &shares;
    std::vector<unsigned int> tile_of_cell;
  };
} // namespace PhononGSIS::detail
