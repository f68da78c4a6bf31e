#include <phonon_gsis/base/errors.h>

#include "base/parallel.h"
#include "kinetic/slot_pool.h"
#include "kinetic/sweep_order.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The faces, neither walls nor cuts, whose values must outlast their
     * stage. */
    std::vector<unsigned int>
    find_relays(const Grid               &grid,
                const UpwindGraph        &graph,
                const unsigned int        direction,
                const std::vector<Stage> &stages)
    {
      if (grid.ranks.size() == 1)
        return {};
      std::vector<unsigned int> stage_of_cell(grid.cells.size()), relays;
      for (unsigned int s = 0; s < stages.size(); ++s)
        for (const Stage::Piece &piece : stages[s].pieces)
          for (std::size_t i = 0;
               piece.direction == direction && i < piece.count;
               ++i)
            stage_of_cell[graph.order[piece.first + i]] = s;

      for (unsigned int f = 0; f < grid.faces.size(); ++f)
        if (const Face &face = grid.faces[f];
            graph.sign[f] != 0 && !graph.is_cut[f] && !face.is_wall())
          if (face.is_shared() ||
              stage_of_cell[face.cell[0]] != stage_of_cell[face.cell[1]])
            relays.push_back(f);
      return relays;
    }

    /** @p ports holds for each face the port that is read, or no_index for a
     * slot. */
    std::vector<std::uint32_t>
    make_steps(const Grid                       &grid,
               const UpwindGraph                &graph,
               const unsigned int                step_size,
               const std::vector<std::uint32_t> &ports,
               SlotPool                         &pool)
    {
      std::vector<std::uint32_t> steps(graph.order.size() * step_size,
                                       Link::none),
        slots(grid.faces.size());
      std::uint32_t *step = steps.data();
      for (const unsigned int cell : graph.order)
        {
          step[0] = cell;
          // A cell reads before it writes, so it can reuse its inflow's slots.
          for (const std::uint32_t flow : {Link::inflow, Link::outflow})
            for (unsigned int f = 0; f < grid.operators_of(cell).n_faces; ++f)
              {
                const unsigned int face = grid.cells[cell].face[f];
                const bool         enters =
                  graph.receiver(face) == grid.cells[cell].side[f];
                if (graph.sign[face] == 0 || enters != (flow == Link::inflow))
                  continue;
                if (ports[face] != no_index)
                  {
                    step[1 + f] =
                      (ports[face] + (graph.is_cut[face] && !enters ? 1 : 0))
                        << Link::index_shift |
                      flow | Link::port;
                    continue;
                  }
                if (enters)
                  pool.free.push_back(slots[face]);
                else
                  slots[face] = pool.take();
                step[1 + f] = slots[face] << Link::index_shift | flow;
              }
          step += step_size;
        }
      return steps;
    }
  } // namespace

  SweepOrder::SweepOrder(const Grid                   &grid,
                         const std::vector<Direction> &directions,
                         DirectionShares               given_shares)
    : shares(std::move(given_shares))
    , steps(directions.size())
  {
    for (const CellOperators &ops : grid.operators)
      step_size = std::max(step_size, 1 + ops.n_faces);
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      if (grid.faces[f].is_wall())
        wall_faces.push_back(f);

    std::vector<std::unique_ptr<UpwindGraph>> graphs(directions.size());
    parallel_for(directions.size(), [&](const std::size_t j) {
      graphs[j] = std::make_unique<UpwindGraph>(grid, directions[j].s);
    });
    stages = plan_stages(grid, directions, shares, graphs);

    std::vector<std::vector<unsigned int>> relays(directions.size());
    std::vector<std::size_t>               first_relay;
    for (unsigned int j = 0; j < directions.size(); ++j)
      {
        first_cut.push_back(cuts.size());
        for (const unsigned int face : graphs[j]->cut_faces)
          cuts.push_back({face, j, graphs[j]->receiver(face)});
        if (shares.is_ours(j))
          relays[j] = find_relays(grid, *graphs[j], j, stages);
        first_relay.push_back(n_relays);
        n_relays += relays[j].size();
      }
    first_cut.push_back(cuts.size());
    if (n_ports() >> (32 - Link::index_shift) != 0)
      throw InputError("Discretization/Directions",
                       "the boundary faces times the directions exceed 500 "
                       "million. Use fewer of either.");

    std::vector<unsigned int> slots(directions.size());
    parallel_for(directions.size(), [&](const std::size_t j) {
      if (shares.is_ours(j))
        slots[j] = link(grid,
                        *graphs[j],
                        j,
                        relays[j],
                        cut_port(cuts.size()) + first_relay[j]);
      graphs[j].reset();
    });
    n_slots = *std::max_element(slots.begin(), slots.end());
  }

  unsigned int
  SweepOrder::link(const Grid                      &grid,
                   const UpwindGraph               &graph,
                   const unsigned int               direction,
                   const std::vector<unsigned int> &relays,
                   const std::size_t                first_relay)
  {
    std::vector<std::uint32_t> ports(grid.faces.size(), no_index);
    for (std::size_t w = 0; w < wall_faces.size(); ++w)
      ports[wall_faces[w]] = wall_port(w, direction);
    for (auto [c, end] = cuts_of(direction); c < end; ++c)
      ports[cuts[c].face] = cut_port(c);
    for (std::size_t r = 0; r < relays.size(); ++r)
      ports[relays[r]] = first_relay + r;

    for (Stage &stage : stages)
      for (auto *const by_neighbor : {&stage.sent, &stage.received})
        for (std::vector<Stage::Parcel> &parcels : *by_neighbor)
          for (Stage::Parcel &parcel : parcels)
            if (parcel.direction == direction)
              parcel.port =
                ports[parcel.face] + (graph.is_cut[parcel.face] ? 1 : 0);

    SlotPool pool;
    steps[direction] = make_steps(grid, graph, step_size, ports, pool);
    return pool.size;
  }
} // namespace PhononGSIS::detail
