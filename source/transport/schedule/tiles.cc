#include "meshes/geometry.h"
#include "meshes/partition.h"
#include "support/parallel.h"
#include "transport/schedule/tiles.h"

#include <cmath>
#include <map>
#include <queue>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    using Graphs = std::vector<std::unique_ptr<UpwindGraph>>;

    /** The pieces of one angle set. */
    using Pieces = std::vector<Stage::Piece>;

    /** In a smaller tile, a task would take hardly longer than it takes to hand it out. */
    constexpr std::size_t fewest_dofs = 250;

    /** Times are counted in cells. */
    struct PlannedTask
    {
      unsigned int              tile;
      Pieces                    pieces;
      std::size_t               start, work;
      std::vector<unsigned int> awaited;
    };

    /**
     * Plays through one team's part of a stage, with a thread for each tile. A free tile takes
     * the first angle set that can go on in it, and solves all cells that are ready.
     */
    class TileRehearsal
    {
    public:
      TileRehearsal(const Grid                      &grid,
                    const std::vector<unsigned int> &tile_of_cell,
                    const unsigned int               n_tiles,
                    const std::vector<Pieces>       &angle_sets,
                    Graphs                          &graphs)
        : grid(grid)
        , tile_of_cell(tile_of_cell)
        , graphs(graphs)
        , tiles(n_tiles)
      {
        for (unsigned int set = 0; set < angle_sets.size(); ++set)
          for (const Stage::Piece &piece : angle_sets[set])
            enter(piece, set);
        for (unsigned int tile = 0; tile < n_tiles; ++tile)
          start(tile);
        for (; !running.empty();)
          {
            const unsigned int tile = running.top().second;
            now                     = running.top().first;
            running.pop();
            finish(tile);
          }
      }

      /**
       * Give each handover a row: one that was read some time ago, or else a new one.
       * Returns how many there are. The rows of the teams alternate.
       */
      std::size_t
      assign_rows(const unsigned int team,
                  const unsigned int n_teams,
                  Tiles::Handovers  &handovers)
      {
        std::stable_sort(
          crossings.begin(),
          crossings.end(),
          [](const Crossing &a, const Crossing &b) { return a.from < b.from; });

        // When a row is read, the row, and its reader.
        EarliestFirst<std::tuple<std::size_t, std::size_t, unsigned int>> read;
        const std::size_t margin = grid.cells.size() / tiles.size();
        for (const auto &[direction, face, from, to] : crossings)
          {
            std::size_t row = read.size();
            if (!read.empty() &&
                std::get<0>(read.top()) + margin <= tasks[from].start)
              {
                row = std::get<1>(read.top());
                await(from, std::get<2>(read.top()));
                read.pop();
              }
            await(to, from);
            read.emplace(tasks[to].start + tasks[to].work, row, to);
            handovers[direction].push_back({face, row * n_teams + team});
          }
        return read.size() * n_teams;
      }

      /** In the order of their starts. */
      std::vector<PlannedTask> tasks;

    private:
      template <typename Entry>
      using EarliestFirst =
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

      /** The progress of one piece. */
      struct Front
      {
        unsigned int direction, set;

        /** Where its next cell goes in the graph's order. */
        std::size_t next;

        /** By cell. Outside the piece, a cell has neither waits nor a task. */
        std::vector<unsigned char> n_waits;
        std::vector<unsigned int>  task;
      };

      struct Tile
      {
        bool is_busy = false;

        /** The cells that wait for nothing, by front. */
        std::map<unsigned int, std::vector<unsigned int>> ready;

        /** The fronts and cells in other tiles that its present task feeds. */
        std::vector<std::pair<unsigned int, unsigned int>> fed;
      };

      struct Crossing
      {
        unsigned int direction, face, from, to;
      };

      /** Call @p visit(face, the cell behind it, whether that lies downwind). */
      template <typename Visit>
      void
      for_each_neighbor(const Front       &front,
                        const unsigned int index,
                        const Visit       &visit) const
      {
        const UpwindGraph &graph = *graphs[front.direction];
        const Grid::Cell  &cell  = grid.cells[index];
        for (unsigned int f = 0; f < cell.face.size(); ++f)
          if (const unsigned int face = cell.face[f];
              graph.is_edge(face) && !grid.faces[face].is_shared())
            visit(face,
                  grid.faces[face].cell[1 - cell.side[f]],
                  graph.receiver(face) != cell.side[f]);
      }

      void
      enter(const Stage::Piece &piece, const unsigned int set)
      {
        Front &front = fronts.emplace_back(
          Front{piece.direction,
                set,
                piece.first,
                std::vector<unsigned char>(grid.cells.size()),
                std::vector<unsigned int>(grid.cells.size(), no_index)});
        const unsigned int *const first = &graphs[piece.direction]
                                             ->order[piece.first],
                                  *const end = first + piece.count;

        // Each cell also waits for the start, which marks it as one of the piece.
        for (const unsigned int *cell = first; cell != end; ++cell)
          front.n_waits[*cell] = 1;
        for (const unsigned int *cell = first; cell != end; ++cell)
          for_each_neighbor(front,
                            *cell,
                            [&](unsigned int /*face*/,
                                const unsigned int other,
                                const bool         is_downwind) {
                              if (is_downwind && front.n_waits[other] > 0)
                                ++front.n_waits[other];
                            });
        for (const unsigned int *cell = end; cell != first;)
          release(fronts.size() - 1, *--cell);
      }

      void
      release(const unsigned int front, const unsigned int cell)
      {
        if (--fronts[front].n_waits[cell] == 0)
          tiles[tile_of_cell[cell]].ready[front].push_back(cell);
      }

      void
      start(const unsigned int index)
      {
        Tile &tile = tiles[index];
        if (tile.is_busy || tile.ready.empty())
          return;

        tile.is_busy = true;
        tasks.push_back({index, {}, now, 0, {}});
        for (const unsigned int set = fronts[tile.ready.begin()->first].set;
             !tile.ready.empty() &&
             fronts[tile.ready.begin()->first].set == set;
             tile.ready.erase(tile.ready.begin()))
          advance(tile.ready.begin()->first, tile.ready.begin()->second);
        running.emplace(now + tasks.back().work, index);
      }

      /** Add to the latest task all cells that one front can reach in its tile. */
      void
      advance(const unsigned int index, std::vector<unsigned int> &ready)
      {
        Front             &front = fronts[index];
        const unsigned int task = tasks.size() - 1, tile = tasks.back().tile;
        const std::size_t  first = front.next;
        while (!ready.empty())
          {
            const unsigned int cell = ready.back();
            ready.pop_back();
            graphs[front.direction]->order[front.next++] = cell;
            front.task[cell]                             = task;
            for_each_neighbor(
              front,
              cell,
              [&](const unsigned int face,
                  const unsigned int other,
                  const bool         is_downwind) {
                if (front.n_waits[other] > 0 && tile_of_cell[other] == tile)
                  release(index, other);
                else if (front.n_waits[other] > 0)
                  tiles[tile].fed.emplace_back(index, other);
                else if (!is_downwind && front.task[other] < task)
                  crossings.push_back(
                    {front.direction, face, front.task[other], task});
              });
          }
        tasks.back().pieces.push_back(
          {front.direction, first, front.next - first});
        tasks.back().work += front.next - first;
      }

      void
      finish(const unsigned int tile)
      {
        const auto fed      = std::exchange(tiles[tile].fed, {});
        tiles[tile].is_busy = false;
        for (const auto &[front, cell] : fed)
          release(front, cell);
        start(tile);
        for (const auto &[front, cell] : fed)
          start(tile_of_cell[cell]);
      }

      void
      await(const unsigned int task, const unsigned int earlier)
      {
        if (std::vector<unsigned int> &awaited = tasks[task].awaited;
            awaited.empty() || awaited.back() != earlier)
          awaited.push_back(earlier);
      }

      const Grid                      &grid;
      const std::vector<unsigned int> &tile_of_cell;
      Graphs                          &graphs;

      std::vector<Front>    fronts;
      std::vector<Tile>     tiles;
      std::vector<Crossing> crossings;

      /** When each busy tile will be free. */
      EarliestFirst<std::pair<std::size_t, unsigned int>> running;
      std::size_t                                         now = 0;
    };

    /**
     * One team's angle sets. Those in a row point all round, so that the pipeline fills
     * from every corner.
     */
    std::vector<Pieces>
    angle_sets_of(const Stage           &stage,
                  const DirectionShares &shares,
                  const unsigned int     team)
    {
      std::map<unsigned int, Pieces> by_set;
      for (const Stage::Piece &piece : stage.pieces)
        if (shares.team(piece.direction) == team)
          by_set[piece.direction / shares.set_size].push_back(piece);

      std::map<double, unsigned int> shuffled;
      for (const auto &[set, pieces] : by_set)
        shuffled.emplace(std::fmod(shuffled.size() * std::sqrt(2.), 1), set);

      std::vector<Pieces> sets;
      sets.reserve(by_set.size());
      for (const auto &[key, set] : shuffled)
        sets.push_back(std::move(by_set[set]));
      return sets;
    }

    std::vector<CellExtent>
    cell_extents(const Grid &grid)
    {
      std::vector<CellExtent> extents;
      extents.reserve(grid.cells.size());
      for (const Grid::Cell &cell : grid.cells)
        {
          std::vector<Vector3> points;
          for (unsigned int f = 0; f < cell.face.size(); ++f)
            points.push_back(
              centre(grid.positions(cell.face[f], cell.side[f])));
          extents.emplace_back(points);
        }
      return extents;
    }
  } // namespace

  Tiles::Tiles(const Grid            &grid,
               const DirectionShares &shares,
               const unsigned int     n_directions)
    : grid(grid)
    , shares(shares)
  {
    double n_sets = 0;
    for (unsigned int j = 0; j < n_directions; j += shares.set_size)
      if (shares.is_ours(j))
        {
          ++n_sets;
          n_teams = std::max(n_teams, shares.team(j) + 1);
        }

    // A tile idles while the pipeline fills and drains, for as many tasks as lie from corner to corner.
    const auto busy_tiles = [&] {
      const double depth =
        grid.dimension * (std::pow(n_tiles, 1. / grid.dimension) - 1);
      return n_teams * n_tiles / (1 + depth * n_teams / n_sets);
    };
    while (busy_tiles() < shares.n_wanted_tasks() &&
           2 * n_tiles * fewest_dofs <= grid.n_dofs)
      n_tiles *= 2;
    if (n_tiles > 1)
      tile_of_cell = partition(cell_extents(grid), grid.dimension, n_tiles);
  }

  std::size_t
  Tiles::make_tasks(std::vector<Stage> &stages,
                    Graphs             &graphs,
                    Handovers          &handovers) const
  {
    std::size_t n_rows = 0;
    for (Stage &stage : stages)
      {
        std::vector<std::vector<PlannedTask>> plans(n_teams);
        std::vector<std::size_t>              rows(n_teams);
        parallel_for(n_teams, [&](const std::size_t team) {
          const std::vector<Pieces> sets = angle_sets_of(stage, shares, team);
          if (n_tiles > 1)
            {
              TileRehearsal rehearsal(
                grid, tile_of_cell, n_tiles, sets, graphs);
              rows[team]  = rehearsal.assign_rows(team, n_teams, handovers);
              plans[team] = std::move(rehearsal.tasks);
            }
          else
            for (const Pieces &pieces : sets)
              plans[team].push_back({0, pieces, 0, pieces[0].count, {}});
        });

        for (unsigned int team = 0; team < n_teams; ++team)
          {
            n_rows                  = std::max(n_rows, rows[team]);
            const std::size_t first = stage.tasks.size();
            for (PlannedTask &task : plans[team])
              {
                for (unsigned int &awaited : task.awaited)
                  awaited += first;
                stage.tasks.push_back(
                  {team, team * n_tiles + task.tile, std::move(task.pieces)});
                stage.graph.add(
                  stage.tasks.back().chain, task.work, std::move(task.awaited));
              }
          }
      }
    return n_rows;
  }
} // namespace PhononGSIS::detail
