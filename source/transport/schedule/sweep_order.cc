#include <phonon_gsis/base/errors.h>

#include "support/parallel.h"
#include "transport/schedule/sweep_order.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * The faces, neither walls nor lagged faces, whose values must outlast
     * their stage.
     */
    std::vector<unsigned int>
    find_handovers(const Grid               &grid,
                   const UpwindGraph        &graph,
                   const unsigned int        direction,
                   const std::vector<Stage> &stages)
    {
      if (grid.ranks.size() == 1)
        return {};
      std::vector<unsigned int> stage_of_cell(grid.cells.size()), handovers;
      for (unsigned int s = 0; s < stages.size(); ++s)
        for (const Stage::Piece &piece : stages[s].pieces)
          for (std::size_t i = 0;
               piece.direction == direction && i < piece.count;
               ++i)
            stage_of_cell[graph.order[piece.first + i]] = s;

      for (unsigned int f = 0; f < grid.faces.size(); ++f)
        if (const Face &face = grid.faces[f];
            graph.sign[f] != 0 && !graph.is_lagged[f] && face.is_open())
          if (face.is_shared() ||
              stage_of_cell[face.cell[0]] != stage_of_cell[face.cell[1]])
            handovers.push_back(f);
      return handovers;
    }

    /**
     * @p face_fluxes holds for each side of each face the row that is read, or no_index for
     * a buffer.
     */
    std::vector<std::uint32_t>
    make_steps(const Grid                       &grid,
               const UpwindGraph                &graph,
               const unsigned int                step_size,
               const std::vector<std::uint32_t> &face_fluxes,
               BufferPool                       &pool)
    {
      std::vector<std::uint32_t> steps(graph.order.size() * step_size,
                                       Route::none),
        buffers(grid.faces.size());
      std::uint32_t *step = steps.data();
      for (const unsigned int cell : graph.order)
        {
          step[0] = cell;
          // A cell reads before it writes, so it can reuse its inflow's
          // buffers.
          for (const std::uint32_t flow : {Route::inflow, Route::outflow})
            for (unsigned int f = 0; f < grid.operators_of(cell).n_faces; ++f)
              {
                const unsigned int face = grid.cells[cell].face[f];
                const int  sign = graph.sign_at(face, grid.cells[cell].side[f]);
                const bool enters =
                  (sign > 0) == (grid.cells[cell].side[f] == 1);
                if (sign == 0 || enters != (flow == Route::inflow))
                  continue;
                if (const std::uint32_t row =
                      face_fluxes[2 * face + grid.cells[cell].side[f]];
                    row != no_index)
                  {
                    step[1 + f] =
                      (row + (graph.is_lagged[face] && !enters ? 1 : 0))
                        << Route::index_shift |
                      flow | Route::stored;
                    continue;
                  }
                if (enters)
                  pool.free.push_back(buffers[face]);
                else
                  buffers[face] = pool.take();
                step[1 + f] = buffers[face] << Route::index_shift | flow;
              }
          step += step_size;
        }
      return steps;
    }
  } // namespace

  SweepOrder::SweepOrder(const Grid             &grid,
                         const RegionDirections &directions,
                         DirectionShares         given_shares)
    : shares(std::move(given_shares))
    , tiles(grid, shares, directions.size())
    , steps(directions.size())
  {
    step_size = 1 + grid.most_faces;
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      if (grid.faces[f].is_wall())
        wall_faces.push_back(f);
    n_closed_sides = wall_faces.size() + grid.diffuse_sides.size();

    std::vector<std::unique_ptr<UpwindGraph>> graphs(directions.size());
    parallel_for(directions.size(), [&](const std::size_t j) {
      graphs[j] = std::make_unique<UpwindGraph>(grid, directions[j]);
    });
    stages = plan_stages(grid, directions, shares, graphs);

    Tiles::Handovers handovers(directions.size());
    n_handovers = tiles.make_tasks(stages, graphs, handovers);
    for (unsigned int j = 0; j < directions.size(); ++j)
      {
        first_lagged.push_back(lagged_faces.size());
        for (const unsigned int face : graphs[j]->lagged_faces)
          lagged_faces.push_back({face, j, graphs[j]->receiver(face)});
        if (shares.is_ours(j))
          for (const unsigned int face :
               find_handovers(grid, *graphs[j], j, stages))
            handovers[j].push_back({face, n_handovers++});
      }
    first_lagged.push_back(lagged_faces.size());
    if (n_fluxes() >> (32 - Route::index_shift) != 0)
      throw InputError("Discretization/Directions",
                       "the boundary faces times the directions exceed 500 "
                       "million. Use fewer of either.");

    std::vector<unsigned int> buffers(directions.size());
    parallel_for(directions.size(), [&](const std::size_t j) {
      if (shares.is_ours(j))
        buffers[j] = make_routes(grid, *graphs[j], j, handovers[j]);
      graphs[j].reset();
    });
    n_buffers = *std::max_element(buffers.begin(), buffers.end());
  }

  unsigned int
  SweepOrder::make_routes(const Grid                         &grid,
                          const UpwindGraph                  &graph,
                          const unsigned int                  direction,
                          const std::vector<Tiles::Handover> &handovers)
  {
    std::vector<std::uint32_t> face_fluxes(2 * grid.faces.size(), no_index);
    for (std::size_t w = 0; w < wall_faces.size(); ++w)
      face_fluxes[2 * wall_faces[w]] = wall_flux(w, direction);
    for (std::size_t i = 0; i < grid.diffuse_sides.size(); ++i)
      face_fluxes[2 * grid.diffuse_sides[i].face + grid.diffuse_sides[i].side] =
        interface_flux(i, direction);
    for (auto [c, end] = lagged_faces_of(direction); c < end; ++c)
      std::fill_n(&face_fluxes[2 * lagged_faces[c].face], 2, lagged_flux(c));
    for (const auto &[face, row] : handovers)
      std::fill_n(
        &face_fluxes[2 * face], 2, lagged_flux(lagged_faces.size()) + row);

    for (Stage &stage : stages)
      for (auto *const by_neighbor : {&stage.sent, &stage.received})
        for (std::vector<Stage::Transfer> &transfers : *by_neighbor)
          for (Stage::Transfer &transfer : transfers)
            if (transfer.direction == direction)
              transfer.row = face_fluxes[2 * transfer.face] +
                             (graph.is_lagged[transfer.face] ? 1 : 0);

    BufferPool pool;
    steps[direction] = make_steps(grid, graph, step_size, face_fluxes, pool);
    return pool.size;
  }
} // namespace PhononGSIS::detail
