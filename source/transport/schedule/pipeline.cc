#include "transport/schedule/pipeline.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    class Rehearsal
    {
    public:
      Rehearsal(const Grid                                &grid,
                const RegionDirections                    &directions,
                const DirectionShares                     &shares,
                std::vector<std::unique_ptr<UpwindGraph>> &graphs)
        : grid(grid)
        , shares(shares)
        , graphs(graphs)
      {
        for (unsigned int j = 0; j < directions.size(); ++j)
          if (shares.is_ours(j))
            {
              ours.push_back(j);
              graphs[j]->restart();
            }
        sort_by_urgency(directions);

        // Shorter stages fill the pipeline sooner, but cost more messages.
        const double depth =
          grid.dimension * std::pow(grid.ranks.size(), 1. / grid.dimension);
        budget = 1. * grid.cells.size() * ours.size() / shares.most_teams() /
                 (3 * depth);
      }

      std::vector<Stage>
      run()
      {
        std::vector<Stage> stages;
        do
          exchange(stages.emplace_back(work()));
        while (settle());
        return stages;
      }

      /** Pairs of a direction and a face. */
      std::vector<double> newly_lagged;

    private:
      /**
       * First come the angle sets that have furthest to go: others wait for
       * those.
       */
      void
      sort_by_urgency(const RegionDirections &directions)
      {
        Vector3 own;
        for (const FacePoint &point : grid.face_points)
          own += 1. / grid.face_points.size() * point.position;
        Vector3 total = own;
        grid.ranks.sum(total.components.data(), 3);
        const Vector3 to_middle = 1. / grid.ranks.size() * total - own;
        const auto    urgency   = [&](const unsigned int j) {
          return dot(directions[j - j % shares.set_size][0], to_middle);
        };
        std::stable_sort(ours.begin(),
                         ours.end(),
                         [&](const unsigned int a, const unsigned int b) {
                           return urgency(a) > urgency(b);
                         });
      }

      Stage
      work()
      {
        Stage stage;
        stage.sent.resize(grid.neighbors.size());
        std::vector<double> loads(shares.most_teams());
        bool                has_room = true;
        for (const unsigned int j : ours)
          {
            has_room = j % shares.set_size == 0 ?
                         loads[shares.team(j)] <= budget :
                         has_room;
            if (!has_room || !graphs[j]->can_advance())
              continue;
            const std::size_t first = graphs[j]->order.size();
            for (const unsigned int face : graphs[j]->advance())
              stage.sent[grid.faces[face].neighbor].push_back({j, face});
            stage.pieces.push_back({j, first, graphs[j]->order.size() - first});
            loads[shares.team(j)] += stage.pieces.back().count;
          }
        return stage;
      }

      void
      exchange(Stage &stage)
      {
        Communicator::Messages messages(grid.neighbors.size());
        for (std::size_t n = 0; n < messages.size(); ++n)
          for (const Stage::Transfer &transfer : stage.sent[n])
            messages[n].insert(
              messages[n].end(),
              {double(transfer.direction),
               double(grid.faces[transfer.face].shared_index)});
        messages = grid.ranks.exchange(grid.neighbors, messages);

        stage.received.resize(messages.size());
        for (std::size_t n = 0; n < messages.size(); ++n)
          for (std::size_t i = 0; i < messages[n].size(); i += 2)
            {
              const auto direction = static_cast<unsigned int>(messages[n][i]);
              const unsigned int face =
                grid.shared_faces[n]
                                 [static_cast<std::size_t>(messages[n][i + 1])];
              stage.received[n].push_back({direction, face});
              graphs[direction]->receive(face);
            }
      }

      /**
       * Lag a face of each direction that is stuck on all ranks. Returns
       * whether work is left.
       */
      bool
      settle()
      {
        std::vector<double> stuck(graphs.size(), infinity);
        for (const unsigned int j : ours)
          stuck[j] = graphs[j]->can_advance() ?
                       -infinity :
                       graphs[j]->first_awaited().first;
        const std::vector<double> own = stuck;
        grid.ranks.min(stuck);

        for (const unsigned int j : ours)
          if (std::isfinite(stuck[j]) && stuck[j] == own[j])
            {
              const unsigned int face = graphs[j]->first_awaited().second;
              graphs[j]->lag(face);
              newly_lagged.insert(newly_lagged.end(),
                                  {double(j), double(face)});
            }
        return *std::min_element(stuck.begin(), stuck.end()) < infinity;
      }

      const Grid                                &grid;
      const DirectionShares                     &shares;
      std::vector<std::unique_ptr<UpwindGraph>> &graphs;
      std::vector<unsigned int>                  ours;

      /**
       * The cells after which a team starts no further angle set in a stage.
       */
      double budget = 0;
    };
  } // namespace

  std::vector<Stage>
  plan_stages(const Grid                                &grid,
              const RegionDirections                    &directions,
              const DirectionShares                     &shares,
              std::vector<std::unique_ptr<UpwindGraph>> &graphs)
  {
    if (grid.ranks.size() == 1)
      {
        Stage only;
        for (unsigned int j = 0; j < directions.size(); ++j)
          if (shares.is_ours(j))
            only.pieces.push_back({j, 0, grid.cells.size()});
        return {only};
      }

    Rehearsal          rehearsal(grid, directions, shares, graphs);
    std::vector<Stage> stages = rehearsal.run();

    // The groups share their lagged values, so they must share their lagged
    // faces.
    const std::vector<double> lagged_faces =
      shares.groups.all_gather(rehearsal.newly_lagged);
    for (std::size_t i = 0; i < lagged_faces.size(); i += 2)
      graphs[static_cast<std::size_t>(lagged_faces[i])]->mark_lagged(
        static_cast<unsigned int>(lagged_faces[i + 1]));
    return stages;
  }
} // namespace PhononGSIS::detail
