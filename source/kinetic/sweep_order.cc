#include <phonon_gsis/base/errors.h>

#include "base/parallel.h"
#include "kinetic/sweep_order.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Which cell waits for which, for one direction. */
    class UpwindGraph
    {
    public:
      UpwindGraph(const Grid &grid, const Vector3 &s)
        : grid(grid)
        , s(s)
        , sign(grid.faces.size())
        , is_cut(grid.faces.size())
        , n_waits(grid.cells.size())
      {
        for (unsigned int f = 0; f < grid.faces.size(); ++f)
          {
            const Face &face = grid.faces[f];
            sign[f]          = crossing(face, s);
            if (sign[f] != 0 && face.is_periodic())
              mark_cut(f);
            else if (sign[f] != 0 && !face.is_wall())
              ++n_waits[face.cell[receiver(f)]];
          }
      }

      /** The side of a face that phonons enter. */
      unsigned int
      receiver(const unsigned int face) const
      {
        return sign[face] > 0 ? 1 : 0;
      }

      /** Kahn's algorithm, going deep first so that neighbors stay in cache. */
      void
      sort()
      {
        for (unsigned int cell = grid.cells.size(); cell-- > 0;)
          if (n_waits[cell] == 0)
            ready.push_back(cell);

        order.reserve(grid.cells.size());
        while (order.size() < grid.cells.size())
          {
            while (ready.empty())
              cut_a_cycle();
            const unsigned int cell = order.emplace_back(ready.back());
            ready.pop_back();
            for (unsigned int f = 0; f < grid.operators_of(cell).n_faces; ++f)
              if (const unsigned int face = grid.cells[cell].face[f];
                  is_edge(face) && receiver(face) != grid.cells[cell].side[f])
                release(face);
          }
      }

    private:
      bool
      is_edge(const unsigned int face) const
      {
        return sign[face] != 0 && !is_cut[face] && !grid.faces[face].is_wall();
      }

      void
      mark_cut(const unsigned int face)
      {
        is_cut[face] = true;
        cut_faces.push_back(face);
      }

      void
      release(const unsigned int face)
      {
        const unsigned int cell = grid.faces[face].cell[receiver(face)];
        if (--n_waits[cell] == 0)
          ready.push_back(cell);
      }

      unsigned int
      upwind_cell(const unsigned int face) const
      {
        return grid.faces[face].cell[1 - receiver(face)];
      }

      /** A face through which a waiting cell waits for another. */
      unsigned int
      blocking_face(const unsigned int cell) const
      {
        unsigned int f = 0;
        for (const Grid::Cell &c = grid.cells[cell];
             !is_edge(c.face[f]) || receiver(c.face[f]) != c.side[f] ||
             n_waits[upwind_cell(c.face[f])] == 0;)
          ++f;
        return grid.cells[cell].face[f];
      }

      /** Walk upwind until a cell recurs, and cut that loop where least
       * crosses. */
      void
      cut_a_cycle()
      {
        while (n_waits[first_waiting] == 0)
          ++first_waiting;

        std::map<unsigned int, std::size_t> visited;
        std::vector<unsigned int>           path;
        unsigned int                        cell = first_waiting;
        for (; visited.emplace(cell, path.size()).second;
             cell = upwind_cell(path.back()))
          path.push_back(blocking_face(cell));

        const unsigned int weakest =
          *std::min_element(path.begin() + visited[cell],
                            path.end(),
                            [&](const unsigned int a, const unsigned int b) {
                              return std::abs(dot(s, grid.faces[a].normal)) <
                                     std::abs(dot(s, grid.faces[b].normal));
                            });
        mark_cut(weakest);
        release(weakest);
      }

      const Grid &grid;
      Vector3     s;

    public:
      std::vector<signed char>  sign;
      std::vector<bool>         is_cut;
      std::vector<unsigned int> order;
      std::vector<unsigned int> cut_faces;

    private:
      std::vector<unsigned char> n_waits;
      std::vector<unsigned int>  ready;
      unsigned int               first_waiting = 0;
    };

    /** Hands out the slots of a front, the last one freed first. */
    struct SlotPool
    {
      unsigned int
      take()
      {
        if (free.empty())
          return size++;
        const unsigned int slot = free.back();
        free.pop_back();
        return slot;
      }

      std::vector<unsigned int> free;
      unsigned int              size = 0;
    };

    /**
     * The steps of one direction. @p place holds the port of each wall and the
     * first port of each cut; the slots of the other faces are entered in it.
     */
    std::vector<std::uint32_t>
    make_steps(const Grid                 &grid,
               const UpwindGraph          &graph,
               const unsigned int          step_size,
               std::vector<std::uint32_t> &place,
               SlotPool                   &slots)
    {
      std::vector<std::uint32_t> steps(graph.order.size() * step_size,
                                       Link::none);
      std::uint32_t             *step = steps.data();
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

                const bool has_port =
                  graph.is_cut[face] || grid.faces[face].is_wall();
                if (!has_port && enters)
                  slots.free.push_back(place[face]);
                else if (!has_port)
                  place[face] = slots.take();
                const std::uint32_t index =
                  place[face] + (graph.is_cut[face] && !enters ? 1 : 0);
                step[1 + f] = index << Link::index_shift | flow |
                              (has_port ? Link::port : 0);
              }
          step += step_size;
        }
      return steps;
    }
  } // namespace

  int
  crossing(const Face &face, const Vector3 &s)
  {
    const double cosine = dot(s, face.normal);
    if (!face.is_warped && std::abs(cosine) < 1e-13)
      return 0;
    return cosine > 0 ? 1 : -1;
  }

  SweepOrder::SweepOrder(const Grid                   &grid,
                         const std::vector<Direction> &directions)
    : steps(directions.size())
  {
    for (const CellOperators &ops : grid.operators)
      step_size = std::max(step_size, 1 + ops.n_faces);
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      if (grid.faces[f].is_wall())
        wall_faces.push_back(f);

    std::vector<std::unique_ptr<UpwindGraph>> graphs(directions.size());
    parallel_for(directions.size(), [&](const std::size_t j) {
      graphs[j] = std::make_unique<UpwindGraph>(grid, directions[j].s);
      graphs[j]->sort();
    });

    for (unsigned int j = 0; j < directions.size(); ++j)
      {
        first_cut.push_back(cuts.size());
        for (const unsigned int face : graphs[j]->cut_faces)
          cuts.push_back({face, j, graphs[j]->receiver(face)});
      }
    first_cut.push_back(cuts.size());
    if (n_ports() >> (32 - Link::index_shift) != 0)
      throw InputError("Discretization/Directions",
                       "the boundary faces times the directions exceed 500 "
                       "million. Use fewer of either.");

    std::vector<SlotPool> slots(directions.size());
    parallel_for(directions.size(), [&](const std::size_t j) {
      std::vector<std::uint32_t> place(grid.faces.size());
      for (std::size_t w = 0; w < wall_faces.size(); ++w)
        place[wall_faces[w]] = wall_port(w, j);
      for (std::size_t c = 0; c < graphs[j]->cut_faces.size(); ++c)
        place[graphs[j]->cut_faces[c]] = cut_port(first_cut[j] + c);
      steps[j] = make_steps(grid, *graphs[j], step_size, place, slots[j]);
      graphs[j].reset();
    });
    for (const SlotPool &pool : slots)
      n_slots = std::max(n_slots, pool.size);
  }
} // namespace PhononGSIS::detail
