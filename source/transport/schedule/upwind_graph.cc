#include "transport/schedule/upwind_graph.h"

#include <algorithm>
#include <map>

namespace PhononGSIS::detail
{
  int
  crossing(const Face &face, const Vector3 &s)
  {
    const double cosine = dot(s, face.normal);
    if (!face.is_warped && std::abs(cosine) < 1e-13)
      return 0;
    return cosine > 0 ? 1 : -1;
  }

  UpwindGraph::UpwindGraph(const Grid &grid, std::vector<Vector3> by_region)
    : sign(grid.faces.size())
    , is_lagged(grid.faces.size())
    , grid(grid)
    , by_region(std::move(by_region))
  {
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      {
        sign[f] = crossing(grid.faces[f], direction_at(f));
        if (sign[f] != 0 && grid.faces[f].is_always_lagged() &&
            grid.faces[f].has_cell(receiver(f)))
          mark_lagged(f);
      }
    count_waits();
    for (advance(); order.size() < grid.cells.size(); advance())
      break_a_cycle();
  }

  bool
  UpwindGraph::is_edge(const unsigned int f) const
  {
    const Face &face = grid.faces[f];
    return sign[f] != 0 && !is_lagged[f] && face.is_open() &&
           face.has_cell(receiver(f)) && (with_neighbors || !face.is_shared());
  }

  void
  UpwindGraph::count_waits()
  {
    n_waits.assign(grid.cells.size(), 0);
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      if (is_edge(f))
        ++n_waits[grid.faces[f].cell[receiver(f)]];
    for (unsigned int cell = grid.cells.size(); cell-- > 0;)
      if (n_waits[cell] == 0)
        ready.push_back(cell);
    order.clear();
    order.reserve(grid.cells.size());
  }

  void
  UpwindGraph::restart()
  {
    with_neighbors = true;
    has_arrived.assign(grid.faces.size(), false);
    count_waits();
  }

  std::vector<unsigned int>
  UpwindGraph::advance()
  {
    std::vector<unsigned int> fed;
    while (!ready.empty())
      {
        const Grid::Cell &cell = grid.cells[order.emplace_back(ready.back())];
        ready.pop_back();
        for (unsigned int f = 0; f < grid.operators[cell.operators].n_faces;
             ++f)
          if (const unsigned int face = cell.face[f];
              sign[face] == 0 || receiver(face) == cell.side[f] ||
              !grid.faces[face].is_open())
            continue;
          else if (grid.faces[face].is_shared())
            fed.push_back(face);
          else if (is_edge(face))
            release(face);
      }
    return fed;
  }

  void
  UpwindGraph::release(const unsigned int face)
  {
    const unsigned int cell = grid.faces[face].cell[receiver(face)];
    if (--n_waits[cell] == 0)
      ready.push_back(cell);
  }

  void
  UpwindGraph::receive(const unsigned int face)
  {
    has_arrived[face] = true;
    if (is_edge(face))
      release(face);
  }

  std::pair<double, unsigned int>
  UpwindGraph::first_awaited() const
  {
    std::pair<double, unsigned int> first = {infinity, no_index};
    for (const std::vector<unsigned int> &faces : grid.shared_faces)
      for (const unsigned int face : faces)
        if (is_edge(face) && !has_arrived[face])
          first = std::min(
            first,
            {dot(direction_at(face), grid.point(face, 0).position), face});
    return first;
  }

  void
  UpwindGraph::mark_lagged(const unsigned int face)
  {
    if (!is_lagged[face])
      lagged_faces.push_back(face);
    is_lagged[face] = true;
  }

  void
  UpwindGraph::lag(const unsigned int face)
  {
    mark_lagged(face);
    release(face);
  }

  /** A face through which a waiting cell waits for another. */
  unsigned int
  UpwindGraph::blocking_face(const unsigned int index) const
  {
    const Grid::Cell &cell = grid.cells[index];
    unsigned int      f    = 0;
    while (!is_edge(cell.face[f]) || receiver(cell.face[f]) != cell.side[f] ||
           n_waits[grid.faces[cell.face[f]].cell[1 - cell.side[f]]] == 0)
      ++f;
    return cell.face[f];
  }

  /**
   * Walk upwind until a cell recurs, and lag the face of that loop where least
   * crosses.
   */
  void
  UpwindGraph::break_a_cycle()
  {
    while (n_waits[first_waiting] == 0)
      ++first_waiting;

    std::map<unsigned int, std::size_t> visited;
    std::vector<unsigned int>           path;
    unsigned int                        cell = first_waiting;
    for (; visited.emplace(cell, path.size()).second;
         cell = grid.faces[path.back()].cell[1 - receiver(path.back())])
      path.push_back(blocking_face(cell));

    lag(*std::min_element(
      path.begin() + visited[cell],
      path.end(),
      [&](const unsigned int a, const unsigned int b) {
        return std::abs(dot(direction_at(a), grid.faces[a].normal)) <
               std::abs(dot(direction_at(b), grid.faces[b].normal));
      }));
  }
} // namespace PhononGSIS::detail
