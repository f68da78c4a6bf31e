#pragma once

#include "discretization/grid.h"

namespace PhononGSIS::detail
{
  /**
   * +1 where phonons along @p s leave side 0 of a face, -1 where they enter it,
   * 0 where they slide along. Both sides ask this one function, so they agree.
   */
  int
  crossing(const Face &face, const Vector3 &s);

  /** By direction and region: the unit vector s. */
  using RegionDirections = std::vector<std::vector<Vector3>>;

  /**
   * Which cell waits for which, for one direction, and an order that respects
   * it. This is Kahn's algorithm, going deep first so that neighbors stay in
   * cache.
   */
  class UpwindGraph
  {
  public:
    /**
     * Lags the periodic and transparent faces, breaks the subdomain's own
     * cycles, and orders its cells.
     */
    UpwindGraph(const Grid &grid, std::vector<Vector3> by_region);

    /** The crossing() of a face, as the cell on one @p side sees it. The sides of a diffuse interface may differ. */
    int
    sign_at(const unsigned int face, const unsigned int side) const
    {
      return grid.faces[face].is_diffuse ?
               crossing(grid.faces[face],
                        by_region[grid.faces[face].region[side]]) :
               sign[face];
    }

    /** The side of a face that phonons enter. */
    unsigned int
    receiver(const unsigned int face) const
    {
      return sign[face] > 0 ? 1 : 0;
    }

    /** Whether the cell that receives through a face must wait for it. */
    bool
    is_edge(unsigned int face) const;

    /**
     * Forget the order. From now on, cells also wait for other ranks' faces.
     */
    void
    restart();

    /**
     * Add every cell that can be added, and return the shared faces that they
     * feed.
     */
    std::vector<unsigned int>
    advance();

    bool
    can_advance() const
    {
      return !ready.empty();
    }

    /** Note that another rank has computed a shared face. */
    void
    receive(unsigned int face);

    /**
     * Of the shared faces still awaited, the one furthest upwind, and how far.
     */
    std::pair<double, unsigned int>
    first_awaited() const;

    /** Lag a face, so that its downwind cell no longer waits for it. */
    void
    lag(unsigned int face);

    /**
     * Enter a lagged face that was found elsewhere, with no effect on the
     * order.
     */
    void
    mark_lagged(unsigned int face);

    /** By face. A face counts as lagged only on the rank that receives. */
    std::vector<signed char> sign;
    std::vector<bool>        is_lagged;

    std::vector<unsigned int> order;
    std::vector<unsigned int> lagged_faces;

  private:
    const Vector3 &
    direction_at(const unsigned int face) const
    {
      return by_region[grid.faces[face].region[0]];
    }

    void
    count_waits();
    void
    release(unsigned int face);
    unsigned int
    blocking_face(unsigned int cell) const;
    void
    break_a_cycle();

    const Grid                &grid;
    const std::vector<Vector3> by_region;
    bool                       with_neighbors = false;
    std::vector<bool>          has_arrived;
    std::vector<unsigned char> n_waits;
    std::vector<unsigned int>  ready;
    unsigned int               first_waiting = 0;
  };
} // namespace PhononGSIS::detail
