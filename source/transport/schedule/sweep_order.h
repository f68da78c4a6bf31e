#pragma once

#include "transport/schedule/route.h"
#include "transport/schedule/tiles.h"

namespace PhononGSIS::detail
{
  /**
   * A face whose inflow, for one direction, is taken from the sweep before:
   * every periodic face and transparent interface, and one face of any cycle
   * among the cells. It belongs to the rank that receives.
   */
  struct LaggedFace
  {
    unsigned int face;
    unsigned int direction;

    /** The side that receives. */
    unsigned int side;
  };

  /** Hands out the buffers of a wavefront, the last one freed first. */
  struct BufferPool
  {
    unsigned int
    take()
    {
      if (free.empty())
        return size++;
      const unsigned int buffer = free.back();
      free.pop_back();
      return buffer;
    }

    std::vector<unsigned int> free;
    unsigned int              size = 0;
  };

  /**
   * For each direction, the cells in upwind order and the routes between them.
   *
   * It also numbers the rows of the face fluxes. First come the walls and the
   * sides of the diffuse interfaces, with a row for each direction; then the
   * lagged faces, with two rows each; and last the faces that hand values over
   * to a later task or another rank.
   */
  class SweepOrder
  {
  public:
    /** One cell in a direction's order. */
    struct Step
    {
      unsigned int
      cell() const
      {
        return words[0];
      }

      std::uint32_t
      route(const unsigned int local_face) const
      {
        return words[1 + local_face];
      }

      const std::uint32_t *words = nullptr;
    };

    SweepOrder(const Grid             &grid,
               const RegionDirections &directions,
               DirectionShares         shares);

    Step
    step(const unsigned int direction, const std::size_t i) const
    {
      AssertIndexRange(i * step_size, steps[direction].size());
      return {&steps[direction][i * step_size]};
    }

    /** The row of a direction at the wall with this place in wall_faces. */
    std::size_t
    wall_flux(const std::size_t wall, const unsigned int direction) const
    {
      return wall * steps.size() + direction;
    }

    /** The same for one of Grid::diffuse_sides. */
    std::size_t
    interface_flux(const std::size_t side, const unsigned int direction) const
    {
      return wall_flux(wall_faces.size() + side, direction);
    }

    /** The row that a lagged face reads. The one that it writes is the next. */
    std::size_t
    lagged_flux(const std::size_t lagged) const
    {
      return wall_flux(n_closed_sides, 0) + 2 * lagged;
    }

    std::size_t
    n_fluxes() const
    {
      return lagged_flux(lagged_faces.size()) + n_handovers;
    }

    /** The range of a direction's lagged faces. */
    std::pair<std::size_t, std::size_t>
    lagged_faces_of(const unsigned int direction) const
    {
      return {first_lagged[direction], first_lagged[direction + 1]};
    }

    const DirectionShares shares;
    const Tiles           tiles;

    /**
     * By direction, and empty for those of other groups. A step is step_size
     * words: the cell, and its faces' routes.
     */
    std::vector<std::vector<std::uint32_t>> steps;
    unsigned int                            step_size = 0;

    /** The most buffers that any direction's wavefront holds at once. */
    unsigned int n_buffers = 0;

    std::vector<Stage>        stages;
    std::vector<unsigned int> wall_faces;
    std::vector<LaggedFace>   lagged_faces;

    /** The walls and the sides of diffuse interfaces. */
    std::size_t n_closed_sides = 0;

  private:
    /**
     * Make a direction's steps, and give its transfers their rows. Returns how
     * many buffers it needs.
     */
    unsigned int
    make_routes(const Grid                         &grid,
                const UpwindGraph                  &graph,
                unsigned int                        direction,
                const std::vector<Tiles::Handover> &handovers);

    std::vector<std::size_t> first_lagged;
    std::size_t              n_handovers = 0;
  };
} // namespace PhononGSIS::detail
