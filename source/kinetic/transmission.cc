// The transmission is measured by a sweep whose "modes" are probes: each has a
// unit inflow at one point of some cuts. A beam keeps its place in the plane
// normal to its direction, so cuts that lie far apart there can share a probe.
// They have the same colour, and an outflow is traced to the nearest of them.

#include "base/parallel.h"
#include "kinetic/sweep.h"
#include "kinetic/transmission.h"
#include "mesh/geometry.h"

#include <algorithm>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr double weakest_feed = 3e-3;

    using Points = std::vector<Vector3>;

    Points
    points_of(const Grid        &grid,
              const unsigned int face,
              const unsigned int side)
    {
      Points points(grid.n_face_points);
      for (unsigned int k = 0; k < points.size(); ++k)
        points[k] = grid.point(face, k).position +
                    double(side) * grid.faces[face].translation;
      return points;
    }

    /** The beams that enter through the cuts of one direction, and their exits
     * on this rank. */
    class Beams
    {
    public:
      Beams(const PhaseSpace &phase_space, const unsigned int direction)
        : grid(phase_space.grid)
        , s(phase_space.directions[direction].s)
      {
        s[2]                    = grid.dimension == 3 ? s[2] : 0;
        const SweepOrder &order = phase_space.order;
        const auto [first, end] = order.cuts_of(direction);
        first_cut               = first;
        result.first_own        = grid.ranks.offset(end - first);
        result.is_ours = direction % grid.ranks.size() == grid.ranks.rank();

        std::vector<double> coordinates;
        for (std::size_t c = first; c < end; ++c)
          {
            const Cut &cut = order.cuts[c];
            for (const Vector3 &point : points_of(grid, cut.face, cut.side))
              coordinates.insert(coordinates.end(),
                                 point.components.begin(),
                                 point.components.end());
            add_outlet(cut.face,
                       1 - cut.side,
                       result.first_own + c - first,
                       order.cut_port(c) + 1);
          }
        n_own = outlets.size();
        for (std::size_t w = 0; w < order.wall_faces.size(); ++w)
          if (crossing(grid.faces[order.wall_faces[w]], s) > 0)
            add_outlet(order.wall_faces[w],
                       0,
                       order.wall_port(w, direction),
                       order.wall_port(w, direction));

        coordinates = grid.ranks.all_gather(coordinates);
        entries.resize(result.n_cuts =
                         coordinates.size() / 3 / grid.n_face_points);
        for (std::size_t i = 0; i < coordinates.size(); i += 3)
          entries[i / 3 / grid.n_face_points].emplace_back(
            coordinates[i], coordinates[i + 1], coordinates[i + 2]);
      }

      /** In order of place, each beam takes the colour that is farthest away.
       */
      void
      assign_colours(const unsigned int n_colours)
      {
        std::vector<std::pair<Vector3, unsigned int>> beams(entries.size());
        for (unsigned int c = 0; c < entries.size(); ++c)
          beams[c] = {place(entries[c]), c};
        std::sort(beams.begin(), beams.end(), [](const auto &a, const auto &b) {
          return a.first.components < b.first.components;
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

      /** Give this rank's cuts of one colour their inflow. Its probes start at
       * @p ports. */
      void
      send(const PhaseSpace  &probing,
           const unsigned int colour,
           double            *ports) const
      {
        for (const auto &member : members[colour])
          if (const std::size_t own = member.second - result.first_own;
              own < n_own)
            for (unsigned int k = 0; k < grid.n_face_points; ++k)
              ports[probing.order.cut_port(first_cut + own) *
                      probing.port_size() +
                    k * probing.n_modes() + k] = 1;
      }

      void
      read_feeds(const PhaseSpace  &probing,
                 const unsigned int colour,
                 const double      *ports)
      {
        const unsigned int n = grid.n_face_points;
        Matrix             block(n, n);
        for (Outlet &outlet : outlets)
          {
            double strength = 0;
            for (unsigned int k = 0; k < n; ++k)
              for (unsigned int l = 0; l < n; ++l)
                {
                  block(k, l) = ports[outlet.port * probing.port_size() +
                                      k * probing.n_modes() + l];
                  strength    = std::max(strength, std::abs(block(k, l)));
                }
            if (strength > weakest_feed)
              outlet.exit.feeds.push_back(
                {nearest(colour, place(outlet.points)).second, block});
          }
      }

      /** The exits on this rank that any beam reaches. */
      Transmission
      finish()
      {
        for (std::size_t i = 0; i < outlets.size(); ++i)
          if (Exit &exit = outlets[i].exit; !exit.feeds.empty())
            {
              for (unsigned int k = 0; k < grid.n_face_points; ++k)
                exit.flights.push_back(mean_flight(outlets[i], k));
              (i < n_own ? result.cuts : result.walls)
                .push_back(std::move(exit));
            }
        return std::move(result);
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
        std::size_t port;
      };

      void
      add_outlet(const unsigned int face,
                 const unsigned int side,
                 const std::size_t  index,
                 const std::size_t  port)
      {
        const Points   points = points_of(grid, face, side);
        const Vector3 &normal = grid.faces[face].normal;
        outlets.push_back(
          {{index, dot(s - dot(s, normal) * normal, centre(points)), {}, {}},
           points,
           port});
      }

      /** The centre of a face in the plane normal to the direction. */
      Vector3
      place(const Points &points) const
      {
        const Vector3 middle = centre(points);
        return middle - dot(middle, s) / dot(s, s) * s;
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

      double
      mean_flight(const Outlet &outlet, const unsigned int k) const
      {
        double flight = 0, weight = 1e-100;
        for (const auto &[cut, block] : outlet.exit.feeds)
          for (unsigned int l = 0; l < grid.n_face_points; ++l)
            {
              flight += std::abs(block(k, l) *
                                 dot(outlet.points[k] - entries[cut][l], s)) /
                        dot(s, s);
              weight += std::abs(block(k, l));
            }
        return flight / weight / grid.length_unit;
      }

      const Grid &grid;

      /** The part of the direction that lies in the mesh. */
      Vector3 s;

      /** Where each of all ranks' cuts lets its beam in. */
      std::vector<Points> entries;

      /** For each colour: the places of its beams, and their cuts. */
      std::vector<std::vector<std::pair<Vector3, unsigned int>>> members;

      /** This rank's n_own cuts, then its walls. */
      std::vector<Outlet> outlets;
      std::size_t         n_own = 0, first_cut = 0;

      Transmission result;
    };

    /** Hand all ranks' exits at cuts to the rank whose direction it is. */
    void
    collect_cuts(const Grid &grid, Transmission &transmission)
    {
      const std::size_t   n = grid.n_face_points;
      std::vector<double> packed;
      for (const Exit &exit : std::exchange(transmission.cuts, {}))
        {
          packed.insert(
            packed.end(),
            {double(exit.index), exit.progress, double(exit.feeds.size())});
          packed.insert(packed.end(), exit.flights.begin(), exit.flights.end());
          for (const Feed &feed : exit.feeds)
            {
              packed.push_back(feed.cut);
              packed.insert(packed.end(), feed.block.row(0), feed.block.row(n));
            }
        }
      packed = grid.ranks.all_gather(packed);

      for (const double *at = packed.data();
           transmission.is_ours && at != packed.data() + packed.size();)
        {
          Exit exit{static_cast<std::size_t>(at[0]),
                    at[1],
                    std::vector<Feed>(static_cast<std::size_t>(at[2]),
                                      {0, Matrix(n, n)}),
                    {at + 3, at + 3 + n}};
          at += 3 + n;
          for (Feed &feed : exit.feeds)
            {
              feed.cut = static_cast<unsigned int>(*at);
              std::copy_n(at + 1, n * n, feed.block.row(0));
              at += 1 + n * n;
            }
          transmission.cuts.push_back(std::move(exit));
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
        std::clamp(std::max(phase_space.n_modes(), 8U) / n, 1U, n_colours);
      Material probes = phase_space.material;
      probes.modes.assign(batch * n, Mode{0, 1});
      const PhaseSpace probing{
        phase_space.grid, phase_space.directions, phase_space.order, probes};
      const std::unique_ptr<Sweep> sweep =
        make_fast_sweep(probing, available_instruction_sets().back());

      const std::vector<double> zero(probing.grid.n_dofs);
      const FaceTemperatures    on_faces(probing.grid, zero.data(), false);
      SweepSources              sources;
      sources.theta = zero.data();
      sources.faces = &on_faces;

      std::vector<double> ports;
      for (unsigned int first = 0; first < n_colours; first += batch)
        {
          const unsigned int count = std::min(batch, n_colours - first);
          ports.assign(probing.order.n_ports() * probing.port_size(), 0);
          for (const Beams &direction : beams)
            for (unsigned int c = 0; c < count; ++c)
              direction.send(probing, first + c, ports.data() + c * n);
          sweep->run(sources, {}, ports);
          parallel_for(beams.size(), [&](const std::size_t j) {
            for (unsigned int c = 0; c < count; ++c)
              beams[j].read_feeds(probing, first + c, ports.data() + c * n);
          });
        }
    }
  } // namespace

  std::vector<Transmission>
  measure_transmission(const PhaseSpace &phase_space)
  {
    std::vector<Beams> beams;
    std::size_t        most_cuts = 1;
    for (unsigned int j = 0; j < phase_space.directions.size(); ++j)
      most_cuts =
        std::max(most_cuts, beams.emplace_back(phase_space, j).size());
    const unsigned int n_colours =
      std::min<std::size_t>(most_cuts, 6 * (phase_space.grid.dimension - 1));
    parallel_for(beams.size(), [&](const std::size_t j) {
      beams[j].assign_colours(n_colours);
    });
    probe(phase_space, beams, n_colours);

    std::vector<Transmission> all(beams.size());
    parallel_for(all.size(),
                 [&](const std::size_t j) { all[j] = beams[j].finish(); });
    if (phase_space.grid.ranks.size() > 1)
      for (Transmission &transmission : all)
        collect_cuts(phase_space.grid, transmission);
    return all;
  }
} // namespace PhononGSIS::detail
