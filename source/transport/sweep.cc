#include "support/parallel.h"
#include "transport/sweep.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** After a stage: pass the shared faces' outflow to the neighbors. */
    void
    exchange_fluxes(const Grid      &grid,
                    const Stage     &stage,
                    const FaceValues fluxes)
    {
      const std::size_t      size = fluxes.row_size();
      Communicator::Messages messages(stage.sent.size());
      for (std::size_t n = 0; n < messages.size(); ++n)
        {
          messages[n].reserve(stage.sent[n].size() * size);
          for (const Stage::Transfer &transfer : stage.sent[n])
            messages[n].insert(messages[n].end(),
                               fluxes(transfer.row),
                               fluxes(transfer.row) + size);
        }
      messages = grid.ranks.exchange(grid.neighbors, messages);
      for (std::size_t n = 0; n < messages.size(); ++n)
        for (std::size_t i = 0; i < stage.received[n].size(); ++i)
          std::copy_n(
            &messages[n][i * size], size, fluxes(stage.received[n][i].row));
    }

    /**
     * After the sweep: give each direction group the results of all directions.
     */
    void
    join_direction_groups(const SweepOrder &order,
                          SweepResult      &result,
                          const FaceValues  fluxes)
    {
      const Communicator &groups = order.shares.groups;
      if (groups.size() == 1)
        return;

      for (unsigned int j = 0; j < order.steps.size(); ++j)
        if (!order.shares.is_ours(j))
          {
            for (std::size_t w = 0; w < order.n_closed_sides; ++w)
              std::fill_n(fluxes(order.wall_flux(w, j)), fluxes.row_size(), 0.);
            for (auto [i, end] = order.lagged_faces_of(j); i < end; ++i)
              std::fill_n(
                fluxes(order.lagged_flux(i)), 2 * fluxes.row_size(), 0.);
          }
      groups.sum(fluxes.data,
                 order.lagged_flux(order.lagged_faces.size()) *
                   fluxes.row_size());
      for (std::vector<double> &moment : result.moments)
        groups.sum(moment);
      groups.sum(result.mode_currents[0].components.data(),
                 3 * result.mode_currents.size());
    }
  } // namespace

  FaceTemperatures::FaceTemperatures(const Grid   &grid,
                                     const double *theta,
                                     const Loads  &loads)
    : loads(loads)
    , grid(grid)
    , values(2 * grid.faces.size(), grid.n_face_points, 1)
  {
    parallel_for(grid.cells.size(), [&](const std::size_t c) {
      const Grid::Cell &cell = grid.cells[c];
      for (unsigned int f = 0; f < cell.face.size(); ++f)
        add_product(1,
                    grid.operators[cell.operators].trace(f),
                    theta + cell.first_dof,
                    values(2 * std::size_t(cell.face[f]) + cell.side[f]));
    });
    grid.add_across(values.values);
  }

  SweepResult::SweepResult(const PhaseSpace          &phase_space,
                           const std::vector<Moment> &wanted)
    : mode_currents(phase_space.media.size() * phase_space.media.width)
  {
    for (const Moment &moment : wanted)
      moments.emplace_back(
        phase_space.grid.n_dofs *
        (moment.directional ? phase_space.grid.dimension : 1));
  }

  std::vector<SweepResult>
  Sweep::run(const SweepSources &sources, const std::vector<Moment> &moments)
  {
    AssertDimension(sources.parts[0].face_fluxes.n_rows, order.n_fluxes());
    AssertDimension(sources.parts[0].face_fluxes.width,
                    phase_space.media.width);

    start(sources, moments);
    for (std::size_t stage = 0; stage < order.stages.size(); ++stage)
      {
        sweep_stage(stage);
        for (const SweepPart &part : sources.parts)
          exchange_fluxes(grid, order.stages[stage], part.face_fluxes);
      }

    std::vector<SweepResult> results;
    for (const SweepPart &part : sources.parts)
      {
        results.push_back(finish(results.size(), moments));
        join_direction_groups(order, results.back(), part.face_fluxes);
      }
    return results;
  }

  double
  heat_through(const PhaseSpace  &phase_space,
               const unsigned int face,
               const unsigned int direction,
               const double      *face_flux)
  {
    const Medium &medium    = phase_space.medium_at(face, 0);
    const auto &[s, weight] = medium.directions[direction];
    double heat             = 0;
    for (unsigned int k = 0; k < phase_space.grid.n_face_points; ++k)
      {
        const FacePoint &point = phase_space.grid.point(face, k);
        heat += weight * dot(s, point.normal) * point.weight *
                medium.along(direction).flux_of(face_flux +
                                                k * phase_space.media.width);
      }
    return heat;
  }
} // namespace PhononGSIS::detail
