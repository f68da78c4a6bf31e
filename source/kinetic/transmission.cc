// The transmission is measured by a sweep whose "modes" are probes: each has a
// unit inflow at one point of some cuts. A beam keeps its place in the plane
// normal to its direction, so cuts that lie far apart there can share a probe.
// They have the same colour, and an outflow is traced to the nearest of them.

#include "base/parallel.h"
#include "kinetic/sweep.h"
#include "kinetic/transmission.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr double weakest_feed = 3e-3;

    /** The beams that enter through the cuts of one direction, and their exits.
     */
    class Beams
    {
    public:
      Beams(const PhaseSpace  &phase_space,
            const unsigned int direction,
            const unsigned int n_colours)
        : members(n_colours)
        , grid(phase_space.grid)
        , cuts(phase_space.order.cuts)
        , s(phase_space.directions[direction].s)
      {
        s[2]                    = grid.dimension == 3 ? s[2] : 0;
        const SweepOrder &order = phase_space.order;
        for (auto [c, end] = order.cuts_of(direction); c < end; ++c)
          exits.push_back({cuts[c].face,
                           static_cast<unsigned int>(c),
                           order.cut_port(c) + 1,
                           {},
                           {}});
        assign_colours();
        for (std::size_t w = 0; w < order.wall_faces.size(); ++w)
          if (crossing(grid.faces[order.wall_faces[w]], s) > 0)
            exits.push_back({order.wall_faces[w],
                             no_index,
                             order.wall_port(w, direction),
                             {},
                             {}});
      }

      /** Add the feeds of one colour, whose probes start at @p ports. */
      void
      read_feeds(const PhaseSpace  &probing,
                 const unsigned int colour,
                 const double      *ports)
      {
        const unsigned int n = grid.n_face_points;
        Matrix             block(n, n);
        for (Exit &exit : exits)
          {
            double strength = 0;
            for (unsigned int k = 0; k < n; ++k)
              for (unsigned int l = 0; l < n; ++l)
                {
                  block(k, l) = ports[exit.port * probing.port_size() +
                                      k * probing.n_modes() + l];
                  strength    = std::max(strength, std::abs(block(k, l)));
                }
            if (strength > weakest_feed)
              exit.feeds.push_back(
                {nearest(colour, place(exit.face, exit_side(exit))).second,
                 block});
          }
      }

      /** The exits that any beam reaches, with their flights. */
      std::vector<Exit>
      finish()
      {
        exits.erase(
          std::remove_if(exits.begin(),
                         exits.end(),
                         [](const Exit &exit) { return exit.feeds.empty(); }),
          exits.end());
        for (Exit &exit : exits)
          for (unsigned int k = 0; k < grid.n_face_points; ++k)
            {
              double flight = 0, weight = 1e-100;
              for (const auto &[cut, block] : exit.feeds)
                for (unsigned int l = 0; l < grid.n_face_points; ++l)
                  {
                    const Vector3 way =
                      position(exit.face, exit_side(exit), k) -
                      position(cuts[cut].face, cuts[cut].side, l);
                    flight += std::abs(block(k, l) * dot(way, s)) / dot(s, s);
                    weight += std::abs(block(k, l));
                  }
              exit.flights.push_back(flight / weight / grid.length_unit);
            }
        return std::move(exits);
      }

      /** For each colour: where its beams enter, and their cuts. */
      std::vector<std::vector<std::pair<Vector3, unsigned int>>> members;

    private:
      unsigned int
      exit_side(const Exit &exit) const
      {
        return exit.cut == no_index ? 0 : 1 - cuts[exit.cut].side;
      }

      Vector3
      position(const unsigned int face,
               const unsigned int side,
               const unsigned int k) const
      {
        return grid.point(face, k).position +
               double(side) * grid.faces[face].translation;
      }

      /** The centre of a face in the plane normal to the direction. */
      Vector3
      place(const unsigned int face, const unsigned int side) const
      {
        Vector3 centre;
        for (unsigned int k = 0; k < grid.n_face_points; ++k)
          centre += 1. / grid.n_face_points * position(face, side, k);
        return centre - dot(centre, s) / dot(s, s) * s;
      }

      /** The squared distance to the nearest beam of a colour, and its cut. */
      std::pair<double, unsigned int>
      nearest(const unsigned int colour, const Vector3 &to) const
      {
        std::pair<double, unsigned int> best = {infinity, no_index};
        for (const auto &[entry, cut] : members[colour])
          best = std::min(best, {dot(entry - to, entry - to), cut});
        return best;
      }

      /** In order of place, each beam takes the colour that is farthest away.
       */
      void
      assign_colours()
      {
        std::vector<std::pair<Vector3, unsigned int>> beams;
        beams.reserve(exits.size());
        for (const Exit &exit : exits)
          beams.emplace_back(place(exit.face, cuts[exit.cut].side), exit.cut);
        std::sort(beams.begin(), beams.end(), [](const auto &a, const auto &b) {
          return a.first.components < b.first.components;
        });

        std::vector<double> distances(members.size());
        for (const auto &beam : beams)
          {
            for (unsigned int colour = 0; colour < members.size(); ++colour)
              distances[colour] = nearest(colour, beam.first).first;
            members[std::max_element(distances.begin(), distances.end()) -
                    distances.begin()]
              .push_back(beam);
          }
      }

      const Grid             &grid;
      const std::vector<Cut> &cuts;

      /** The part of the direction that lies in the mesh. */
      Vector3 s;

      std::vector<Exit> exits;
    };
  } // namespace

  std::vector<std::vector<Exit>>
  measure_transmission(const PhaseSpace &phase_space)
  {
    const Grid        &grid         = phase_space.grid;
    const unsigned int n            = grid.n_face_points,
                       n_directions = phase_space.directions.size();
    std::size_t most_cuts           = 0;
    for (unsigned int j = 0; j < n_directions; ++j)
      most_cuts = std::max(most_cuts,
                           phase_space.order.cuts_of(j).second -
                             phase_space.order.cuts_of(j).first);
    const unsigned int n_colours =
      std::min<std::size_t>(most_cuts, 6 * (grid.dimension - 1));

    std::vector<std::optional<Beams>> beams(n_directions);
    parallel_for(n_directions, [&](const std::size_t j) {
      beams[j].emplace(phase_space, j, n_colours);
    });

    // A few colours at a time, to need little more memory than the real sweep.
    const unsigned int batch =
      std::clamp(std::max(phase_space.n_modes(), 8U) / n, 1U, n_colours);
    Material probes = phase_space.material;
    probes.modes.assign(batch * n, Mode{0, 1});
    const PhaseSpace probing{
      grid, phase_space.directions, phase_space.order, probes};
    const std::unique_ptr<Sweep> sweep =
      make_fast_sweep(probing, available_instruction_sets().back());
    const std::vector<double> zero(grid.n_dofs);

    std::vector<double> ports;
    for (unsigned int first = 0; first < n_colours; first += batch)
      {
        const unsigned int count = std::min(batch, n_colours - first);
        ports.assign(probing.order.n_ports() * probing.port_size(), 0);
        for (const std::optional<Beams> &direction : beams)
          for (unsigned int c = 0; c < count; ++c)
            for (const auto &member : direction->members[first + c])
              for (unsigned int k = 0; k < n; ++k)
                ports[probing.order.cut_port(member.second) *
                        probing.port_size() +
                      k * probing.n_modes() + c * n + k] = 1;

        sweep->run({zero.data()}, {}, ports);
        parallel_for(n_directions, [&](const std::size_t j) {
          for (unsigned int c = 0; c < count; ++c)
            beams[j]->read_feeds(probing, first + c, &ports[c * n]);
        });
      }

    std::vector<std::vector<Exit>> exits(n_directions);
    parallel_for(n_directions,
                 [&](const std::size_t j) { exits[j] = beams[j]->finish(); });
    return exits;
  }
} // namespace PhononGSIS::detail
