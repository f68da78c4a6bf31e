#pragma once

#include <phonon_gsis/angle/directions.h>

#include "support/task_graph.h"
#include "transport/schedule/upwind_graph.h"

namespace PhononGSIS::detail
{
  /**
   * Who sweeps which direction. Neighboring directions form an angle set, which
   * the kernel may solve at once. The sets are dealt out to the direction
   * groups, then to a rank's teams; see Tiles.
   */
  struct DirectionShares
  {
    bool
    is_ours(const unsigned int direction) const
    {
      return direction / set_size % groups.size() == groups.rank();
    }

    /** Threads can make up for a slow one only if they have more tasks to choose from than they take. */
    unsigned int
    n_wanted_tasks() const
    {
      return n_threads == 1 ? 1 : (3 * n_threads + 1) / 2;
    }

    unsigned int
    most_teams() const
    {
      return std::min(n_wanted_tasks(), 6U);
    }

    unsigned int
    team(const unsigned int direction) const
    {
      return direction / set_size / groups.size() % most_teams();
    }

    /** The ranks that have the same subdomain as this one. */
    Communicator groups;

    unsigned int n_threads = 1;
    unsigned int set_size  = 1;
  };

  /**
   * What a rank does between two exchanges with its neighbors. While it waits
   * for one direction it works on others, so a sweep flows through the
   * subdomains as through a pipeline, and lags nothing on their account.
   */
  struct Stage
  {
    /** A stretch of one direction's order. */
    struct Piece
    {
      unsigned int direction;
      std::size_t  first, count;
    };

    /**
     * The values of one direction on a shared face, and their row of the face
     * fluxes.
     */
    struct Transfer
    {
      unsigned int direction, face;
      std::size_t  row = 0;
    };

    /** What a thread does at a time: stretches of one angle set's pieces, within one tile. */
    struct Task
    {
      unsigned int       team, chain;
      std::vector<Piece> pieces;
    };

    std::vector<Piece> pieces;

    /** The same cells, as the threads share them. */
    std::vector<Task> tasks;
    TaskGraph         graph;

    /** By neighbor. */
    std::vector<std::vector<Transfer>> sent, received;
  };

  /**
   * Rehearse a sweep to find its stages, and reorder the graphs to match.
   * Cycles that run through several subdomains are broken on the way.
   */
  std::vector<Stage>
  plan_stages(const Grid                                &grid,
              const RegionDirections                    &directions,
              const DirectionShares                     &shares,
              std::vector<std::unique_ptr<UpwindGraph>> &graphs);
} // namespace PhononGSIS::detail
