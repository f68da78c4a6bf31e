// The transmission is measured by a sweep whose "modes" are probes: each has a
// unit inflow at one point of some gates. A beam keeps its place in the plane
// normal to its direction, so gates that lie far apart there can share a probe.
// They have the same colour, and an outflow is traced to the nearest of them.

#include "acceleration/transmission.h"
#include "meshes/geometry.h"
#include "support/parallel.h"
#include "transport/sweep.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {

    using Points = std::vector<Vector3>;

    /** A face as it is seen along a direction. */
    struct Shadow
    {
      Vector3 centre;
      double  radius;
    };

    /**
     * The beams that enter through the gates of one direction, and their exits on this rank.
     */
    class Beams
    {
    public:
      /** This rank's gates are @p own. All ranks' get the next numbers of their @p loop. */
      Beams(const PhaseSpace  &phase_space,
            const unsigned int direction,
            std::vector<Gate>  own,
            Transmission      &loop)
        : grid(phase_space.grid)
        , direction(direction)
        , own_gates(std::move(own))
        , first(loop.n_gates)
        , first_own(grid.ranks.offset(own_gates.size()))
      {
        for (const Medium &medium : phase_space.media)
          by_region.push_back(projection(grid.dimension) *
                              medium.directions[direction].s);

        std::vector<double> coordinates, regions;
        for (const Gate &gate : own_gates)
          {
            loop.own_gates.push_back(
              {first + first_own + regions.size(), gate.inflow});
            for (const Vector3 &point : grid.positions(gate.face, gate.in.side))
              coordinates.insert(coordinates.end(),
                                 point.components.begin(),
                                 point.components.end());
            regions.push_back(grid.faces[gate.face].region[gate.in.side]);
          }
        coordinates = grid.ranks.all_gather(coordinates);
        for (const double region : grid.ranks.all_gather(regions))
          entry_regions.push_back(static_cast<unsigned int>(region));
        entries.resize(entry_regions.size());
        for (std::size_t i = 0; i < coordinates.size(); i += 3)
          entries[i / 3 / grid.n_face_points].emplace_back(
            coordinates[i], coordinates[i + 1], coordinates[i + 2]);
        loop.n_gates += entries.size();
        ++loop.n_directions;
      }

      /** Make each of these gates an exit for the direction that leaves through it. */
      void
      announce_gates(std::vector<Beams> &all) const
      {
        std::size_t number = first + first_own;
        for (const Gate &gate : own_gates)
          all[gate.out.direction].add_outlet(
            gate.face, gate.out.side, number++, gate.out.flux);
      }

      /** The exits that are no gates follow those that are. What a wall absorbs is of no interest. */
      void
      add_walls(const SweepOrder &order, const Walls &walls)
      {
        std::set<std::size_t> taken;
        for (const Outlet &outlet : outlets)
          taken.insert(outlet.row);
        n_gate_outlets = outlets.size();
        for (std::size_t w = 0; w < order.n_closed_sides; ++w)
          {
            const auto [face, side] =
              w < order.wall_faces.size() ?
                Grid::FaceSide{order.wall_faces[w], 0} :
                grid.diffuse_sides[w - order.wall_faces.size()];
            if (const std::size_t row = order.wall_flux(w, direction);
                leaves(face, side) && taken.count(row) == 0 &&
                (w >= walls.all.size() || !walls.all[w].absorbs()))
              add_outlet(face, side, row, row);
          }
      }

      /**
       * Each beam takes the colour that is farthest away: first any that spans much of the sample, then the others in order of place.
       */
      void
      assign_colours(const unsigned int n_colours)
      {
        std::vector<std::pair<Shadow, unsigned int>> beams(entries.size());
        Points                                       centres;
        for (unsigned int c = 0; c < entries.size(); ++c)
          {
            beams[c] = {shadow(entries[c], entry_regions[c]), c};
            centres.push_back(beams[c].first.centre);
          }
        const double wide = centres.empty() ? 0 : 0.3 * radius(centres);
        std::sort(
          beams.begin(), beams.end(), [&](const auto &a, const auto &b) {
            return std::pair(a.first.radius < wide, a.first.centre.components) <
                   std::pair(b.first.radius < wide, b.first.centre.components);
          });

        members.resize(n_colours);
        std::vector<double> distances(n_colours);
        for (const auto &beam : beams)
          {
            for (unsigned int colour = 0; colour < n_colours; ++colour)
              distances[colour] = nearest(colour, beam.first).first;
            members[std::max_element(distances.begin(), distances.end()) -
                    distances.begin()]
              .push_back(beam);
          }
      }

      /**
       * Give this rank's gates of one colour their inflow. Its probes are the modes from @p first_probe on.
       */
      void
      send(const unsigned int colour,
           const unsigned int first_probe,
           const FaceValues   fluxes) const
      {
        for (const auto &member : members[colour])
          if (const std::size_t own = member.second - first_own;
              own < own_gates.size())
            for (unsigned int k = 0; k < grid.n_face_points; ++k)
              fluxes(own_gates[own].in.flux, k)[first_probe + k] = 1;
      }

      void
      read_feeds(const unsigned int    colour,
                 const unsigned int    first_probe,
                 const ConstFaceValues fluxes)
      {
        const unsigned int n = grid.n_face_points;

        // A weaker feed is dropped, and so counts as a loss. Over many laps even a
        // small one matters. But in 3D they are many, and where the beams meet
        // reflecting walls they make few laps.
        const double weakest_feed =
          grid.dimension == 3 && outlets.size() > n_gate_outlets ? 0.02 : 2e-4;
        Matrix block(n, n);
        for (Outlet &outlet : outlets)
          {
            double strength = 0;
            for (unsigned int k = 0; k < n; ++k)
              for (unsigned int l = 0; l < n; ++l)
                {
                  block(k, l) = fluxes(outlet.row, k)[first_probe + l];
                  strength    = std::max(strength, std::abs(block(k, l)));
                }
            if (strength > weakest_feed)
              outlet.exit.feeds.push_back(
                {nearest(colour, outlet.shadow).second, block});
          }
      }

      /** Give the loop the exits on this rank that any beam reaches. */
      void
      finish(Transmission &loop)
      {
        for (std::size_t i = 0; i < outlets.size(); ++i)
          if (Exit &exit = outlets[i].exit; !exit.feeds.empty())
            {
              for (unsigned int k = 0; k < grid.n_face_points; ++k)
                exit.flights.push_back(mean_flight(outlets[i], k));

              for (Feed &feed : exit.feeds)
                feed.gate += first;
              (i < n_gate_outlets ? loop.gates : loop.walls)
                .push_back(std::move(exit));
            }
      }

      std::size_t
      size() const
      {
        return entries.size();
      }

    private:
      struct Outlet
      {
        Exit        exit;
        Points      points;
        Shadow      shadow;
        std::size_t row;
      };

      bool
      leaves(const unsigned int face, const unsigned int side) const
      {
        return crossing(grid.faces[face],
                        by_region[grid.faces[face].region[side]]) ==
               (side == 0 ? 1 : -1);
      }

      void
      add_outlet(const unsigned int face,
                 const unsigned int side,
                 const std::size_t  index,
                 const std::size_t  row)
      {
        const Points   points = grid.positions(face, side);
        const Vector3 &normal = grid.faces[face].normal,
                      &s      = by_region[grid.faces[face].region[side]];
        outlets.push_back({{index,
                            dot(s - dot(s, normal) * normal, centre(points)),
                            {},
                            {},
                            grid.faces[face].region[side],
                            direction},
                           points,
                           shadow(points, grid.faces[face].region[side]),
                           row});
      }

      Shadow
      shadow(Points points, const unsigned int region) const
      {
        const Vector3 &s = by_region[region];
        for (Vector3 &point : points)
          point = point - dot(point, s) / dot(s, s) * s;
        return {centre(points), radius(points)};
      }

      /** The gap to the nearest beam of a colour, which is negative if they overlap; and its gate. */
      std::pair<double, unsigned int>
      nearest(const unsigned int colour, const Shadow &to) const
      {
        std::pair<double, unsigned int> best = {infinity, no_index};
        for (const auto &[entry, gate] : members[colour])
          best = std::min(
            best,
            {norm(entry.centre - to.centre) - entry.radius - to.radius, gate});
        return best;
      }

      double
      mean_flight(const Outlet &outlet, const unsigned int k) const
      {
        const Vector3 &s      = by_region[outlet.exit.region];
        double         flight = 0, weight = 1e-100;
        for (const auto &[gate, block] : outlet.exit.feeds)
          for (unsigned int l = 0; l < grid.n_face_points; ++l)
            {
              flight += std::abs(block(k, l) *
                                 dot(outlet.points[k] - entries[gate][l], s)) /
                        dot(s, s);
              weight += std::abs(block(k, l));
            }
        return flight / weight / grid.length_unit;
      }

      const Grid             &grid;
      const unsigned int      direction;
      const std::vector<Gate> own_gates;

      /** The number in the loop of the first of all ranks' gates; and among those, of this rank's first. */
      const std::size_t first, first_own;

      /** The part of the direction that lies in the mesh. */
      std::vector<Vector3> by_region;

      /** Where each of all ranks' gates lets its beam in. */
      std::vector<Points>       entries;
      std::vector<unsigned int> entry_regions;

      /** For each colour: its beams, and their gates. */ std::vector<
        std::vector<std::pair<Shadow, unsigned int>>>
        members;

      std::vector<Outlet> outlets;
      std::size_t         n_gate_outlets = 0;
    };

    /**
     * Hand all ranks' exits at gates to the rank whose loop it is.
     */
    void
    collect_exits(const Grid &grid, Transmission &transmission)
    {
      const std::size_t   n = grid.n_face_points;
      std::vector<double> packed;
      for (const Exit &exit : std::exchange(transmission.gates, {}))
        {
          packed.insert(packed.end(),
                        {double(exit.index),
                         exit.progress,
                         double(exit.feeds.size()),
                         double(exit.region),
                         double(exit.direction)});
          packed.insert(packed.end(), exit.flights.begin(), exit.flights.end());
          for (const Feed &feed : exit.feeds)
            {
              packed.push_back(feed.gate);
              packed.insert(
                packed.end(), feed.block.data(), feed.block.data() + n * n);
            }
        }
      const bool is_owner = transmission.owner == grid.ranks.rank();
      std::vector<unsigned int> partners(is_owner ? grid.ranks.size() : 1);
      std::iota(
        partners.begin(), partners.end(), is_owner ? 0 : transmission.owner);
      Communicator::Messages sent(partners.size());
      sent[is_owner ? transmission.owner : 0].swap(packed);
      for (const std::vector<double> &message :
           grid.ranks.exchange(partners, sent))
        packed.insert(packed.end(), message.begin(), message.end());

      for (const double *at = packed.data();
           at != packed.data() + packed.size();)
        {
          Exit exit{static_cast<std::size_t>(at[0]),
                    at[1],
                    std::vector<Feed>(static_cast<std::size_t>(at[2]),
                                      {0, Matrix(n, n)}),
                    {at + 5, at + 5 + n},
                    static_cast<unsigned int>(at[3]),
                    static_cast<unsigned int>(at[4])};
          at += 5 + n;
          for (Feed &feed : exit.feeds)
            {
              feed.gate = static_cast<unsigned int>(*at);
              std::copy_n(at + 1, n * n, feed.block.data());
              at += 1 + n * n;
            }
          transmission.gates.push_back(std::move(exit));
        }
    }

    void
    probe(const PhaseSpace   &phase_space,
          std::vector<Beams> &beams,
          const unsigned int  n_colours)
    {
      // A few colours at a time, to need little more memory than the real
      // sweep.
      const unsigned int n = phase_space.grid.n_face_points;
      const unsigned int batch =
        std::clamp(std::max(phase_space.media.width, 8U) / n, 1U, n_colours);
      std::vector<Medium> empty;
      for (const Medium &medium : phase_space.media)
        empty.emplace_back(Material{std::vector(batch * n, Mode{1, 1})},
                           medium.directions);
      const Media      probes(std::move(empty), phase_space.grid.dimension);
      const PhaseSpace probing{phase_space.grid, phase_space.order, probes};
      const std::unique_ptr<Sweep> sweep = make_fast_sweep(probing);

      const std::vector<double> zero(probing.grid.n_dofs);
      const Loads               none;
      const FaceTemperatures    on_faces(probing.grid, zero.data(), none);

      for (unsigned int first = 0; first < n_colours; first += batch)
        {
          const unsigned int count = std::min(batch, n_colours - first);
          const FaceArray fluxes = probing.face_array(probing.order.n_fluxes());
          for (const Beams &direction : beams)
            for (unsigned int c = 0; c < count; ++c)
              direction.send(first + c, c * n, fluxes);
          sweep->run({{{zero.data(), on_faces, fluxes}}}, {});
          parallel_for(beams.size(), [&](const std::size_t j) {
            for (unsigned int c = 0; c < count; ++c)
              beams[j].read_feeds(first + c, c * n, fluxes);
          });
        }
    }

    /** For each direction, the number of its loop. */
    std::vector<unsigned int>
    find_loops(const PhaseSpace &phase_space, const std::vector<Gate> &gates)
    {
      // The lowest direction of a loop spreads from image to image.
      std::vector<double> lowest(phase_space.n_directions()), before;
      std::iota(lowest.begin(), lowest.end(), 0);
      while (std::exchange(before, lowest) != lowest)
        {
          for (const Gate &gate : gates)
            lowest[gate.in.direction] = lowest[gate.out.direction] =
              std::min(lowest[gate.in.direction], lowest[gate.out.direction]);
          phase_space.grid.ranks.min(lowest);
        }

      std::vector<unsigned int> loops;
      for (unsigned int j = 0, next = 0; j < lowest.size(); ++j)
        loops.push_back(
          lowest[j] == j ? next++ : loops[static_cast<std::size_t>(lowest[j])]);
      return loops;
    }
  } // namespace

  std::vector<Transmission>
  measure_transmission(const TransportOperator &transport, const Walls &walls)
  {
    const PhaseSpace               &phase_space = transport.phase_space;
    const std::vector<Gate>         gates       = find_gates(transport, walls);
    const Grid                     &grid        = phase_space.grid;
    const std::vector<unsigned int> loop_of = find_loops(phase_space, gates);
    std::vector<Transmission>       loops(
      1 + *std::max_element(loop_of.begin(), loop_of.end()));
    std::vector<std::vector<Gate>> entering(loop_of.size());
    for (const Gate &gate : gates)
      entering[gate.in.direction].push_back(gate);

    std::vector<Beams> beams;
    std::size_t        most_gates = 1;
    for (unsigned int j = 0; j < loop_of.size(); ++j)
      most_gates =
        std::max(most_gates,
                 beams
                   .emplace_back(
                     phase_space, j, std::move(entering[j]), loops[loop_of[j]])
                   .size());
    for (const Beams &direction : beams)
      direction.announce_gates(beams);

    // Each gate gets a colour of its own if they are few, and so blur into each
    // other; or if they are most of the boundary, so that laps are many.
    const std::size_t usual = 6 * (grid.dimension - 1);
    const bool is_sharp     = most_gates <= (share_of_gates(grid, walls) > 0.7 ?
                                               128 / (grid.dimension - 1) :
                                               2 * usual);
    const unsigned int n_colours = is_sharp ? most_gates : usual;
    parallel_for(beams.size(), [&](const std::size_t j) {
      beams[j].add_walls(phase_space.order, walls);
      beams[j].assign_colours(n_colours);
    });
    probe(phase_space, beams, n_colours);

    parallel_for(loops.size(), [&](const std::size_t loop) {
      loops[loop].is_sharp = is_sharp;
      loops[loop].owner    = loop % grid.ranks.size();
      for (std::size_t j = 0; j < beams.size(); ++j)
        if (loop_of[j] == loop)
          beams[j].finish(loops[loop]);
    });
    if (grid.ranks.size() > 1)
      for (Transmission &loop : loops)
        collect_exits(grid, loop);
    return loops;
  }
} // namespace PhononGSIS::detail
