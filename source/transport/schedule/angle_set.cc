#include "support/parallel.h"
#include "transport/schedule/angle_set.h"

#include <algorithm>
#include <array>
#include <queue>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Sets of an angle set's directions are bit masks. */
    using Members = unsigned int;

    /** A merge leaves the tables of cells and faces as it found them, ready for the next. */
    class Merger
    {
    public:
      Merger(const Grid &grid, const SweepOrder &order, const unsigned int size)
        : grid(grid)
        , order(order)
        , size(size)
        , cells(grid.cells.size())
        , buffers(grid.faces.size(), no_index)
        , users(grid.faces.size())
      {}

      AngleSet
      merge(const std::vector<Stage::Piece> &pieces)
      {
        angle_set.first_direction =
          pieces[0].direction - pieces[0].direction % size;
        std::vector<std::pair<unsigned int, unsigned int>> starts;
        for (const Stage::Piece &piece : pieces)
          for (std::size_t i = 0; i < piece.count; ++i)
            {
              const SweepOrder::Step step =
                order.step(piece.direction, piece.first + i);
              const unsigned int member = piece.direction % size;
              enter(step.words, member);
              if (cells[step.cell()].n_waits[member] == 0)
                starts.emplace_back(step.cell(), member);
            }
        std::sort(starts.begin(), starts.end());
        for (const auto &[cell, member] : starts)
          make_ready(cell, member);

        while (!complete.empty() || !partial.empty())
          {
            const unsigned int cell =
              complete.empty() ? partial.top().second : complete.back();
            complete.empty() ? partial.pop() : complete.pop_back();
            if (cells[cell].ready != 0)
              visit(cell);
          }
        angle_set.n_buffers = pool.size;
        return std::exchange(angle_set, {});
      }

    private:
      struct Cell
      {
        std::array<const std::uint32_t *, Kernel::widest_vector> steps   = {};
        std::array<unsigned char, Kernel::widest_vector>         n_waits = {};
        Members ready = 0, left = 0;
      };

      void
      enter(const std::uint32_t *step, const unsigned int member)
      {
        Cell &cell         = cells[step[0]];
        cell.steps[member] = step;
        cell.left |= 1U << member;
        for (unsigned int f = 0; f < grid.operators_of(step[0]).n_faces; ++f)
          cell.n_waits[member] +=
            (step[1 + f] & (Route::inflow | Route::stored)) == Route::inflow ?
              1 :
              0;
      }

      /**
       * If no cell is ready for all its directions, the one that is for most
       * goes first.
       */
      void
      make_ready(const unsigned int cell, const unsigned int member)
      {
        cells[cell].ready |= 1U << member;
        if (cells[cell].ready == cells[cell].left)
          complete.push_back(cell);
        else
          partial.push(
            {{__builtin_popcount(cells[cell].ready), --arrivals}, cell});
      }

      void
      visit(const unsigned int index)
      {
        Cell         &cell   = cells[index];
        const Members active = std::exchange(cell.ready, 0);
        cell.left &= ~active;
        const std::size_t  first_copy = angle_set.copies.size();
        const unsigned int n_faces    = grid.operators_of(index).n_faces;
        for (unsigned int f = 0; f < n_faces; ++f)
          angle_set.faces.push_back(route_face(index, f, active));
        angle_set.steps.push_back(
          {index,
           static_cast<unsigned char>(active),
           static_cast<unsigned char>(angle_set.copies.size() - first_copy)});

        for (unsigned int f = 0; f < n_faces; ++f)
          if (const unsigned int face = grid.cells[index].face[f];
              users[face] == 0 && buffers[face] != no_index)
            pool.free.push_back(std::exchange(buffers[face], no_index));
      }

      /** A buffer lasts while any direction's values wait in it. */
      Kernel::AngleSetFace
      route_face(const unsigned int index,
                 const unsigned int f,
                 const Members      active)
      {
        const unsigned int   face = grid.cells[index].face[f];
        Kernel::AngleSetFace result{0, 0, 0};
        for (unsigned int m = 0; m < size; ++m)
          if (const std::uint32_t route = (active >> m & 1U) != 0 ?
                                            cells[index].steps[m][1 + f] :
                                            Route::none;
              route != Route::none)
            {
              const bool enters = (route & Route::inflow) != 0;
              (enters ? result.inflow : result.outflow) |= 1U << m;
              if ((route & Route::stored) != 0)
                angle_set.copies.push_back({route >> Route::index_shift,
                                            static_cast<unsigned char>(f),
                                            static_cast<unsigned char>(m),
                                            enters});
              else if (users[face] ^= 1U << m; !enters)
                if (const unsigned int next =
                      grid.faces[face].cell[1 - grid.cells[index].side[f]];
                    --cells[next].n_waits[m] == 0)
                  make_ready(next, m);
            }

        // A face that is periodic with its own cell needs a buffer for each
        // side.
        const Face &joint = grid.faces[face];
        if (joint.cell[0] == joint.cell[1])
          result.buffer = own_buffers[f] =
            own_buffers[f] == no_index ? pool.take() : own_buffers[f];
        else
          result.buffer = buffers[face] =
            buffers[face] == no_index ? pool.take() : buffers[face];
        return result;
      }

      const Grid        &grid;
      const SweepOrder  &order;
      const unsigned int size;
      AngleSet           angle_set = {};
      std::vector<Cell>  cells;

      BufferPool                pool;
      std::vector<unsigned int> buffers;
      std::vector<unsigned int> own_buffers =
        std::vector<unsigned int>(grid.most_faces, no_index);
      std::vector<Members> users;

      std::vector<unsigned int> complete;
      std::priority_queue<std::pair<std::pair<int, long>, unsigned int>>
           partial;
      long arrivals = 0;
    };
  } // namespace

  unsigned int
  angle_set_size(const unsigned int n_modes, const unsigned int lanes)
  {
    return std::max(lanes / n_modes, 1U);
  }

  std::vector<AngleSet>
  merge_angle_sets(const Grid                                   &grid,
                   const SweepOrder                             &order,
                   const std::vector<std::vector<Stage::Piece>> &pieces,
                   const unsigned int                            size)
  {
    std::vector<AngleSet> sets(pieces.size());
    const std::size_t     n_shares =
      std::min<std::size_t>(order.shares.most_teams(), sets.size());
    parallel_for(n_shares, [&](const std::size_t share) {
      Merger merger(grid, order, size);
      for (std::size_t i = share; i < sets.size(); i += n_shares)
        sets[i] = merger.merge(pieces[i]);
    });
    return sets;
  }
} // namespace PhononGSIS::detail
