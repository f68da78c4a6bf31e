// The transmission is measured by a sweep whose "modes" are probes: each has a
// unit inflow at one point of some lagged faces. A beam keeps its place in the
// plane normal to its direction, so lagged faces that lie far apart there can
// share a probe. They have the same colour, and an outflow is traced to the
// nearest of them.

#include "acceleration/transmission.h"
#include "meshes/geometry.h"
#include "support/parallel.h"
#include "transport/sweep.h"

#include <algorithm>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * A smaller share is the smearing of a beam's edge, and not worth
     * following.
     */
    constexpr double weakest_feed = 3e-3;

    using Points = std::vector<Vector3>;

    /**
     * The beams that enter through the lagged faces of one direction, and their
     * exits on this rank.
     */
    class Beams
    {
    public:
      Beams(const PhaseSpace &phase_space, const unsigned int direction)
        : grid(phase_space.grid)
      {
        for (const Medium &medium : phase_space.media)
          by_region.push_back(projection(grid.dimension) *
                              medium.directions[direction].s);
        const SweepOrder &order = phase_space.order;
        const auto [first, end] = order.lagged_faces_of(direction);
        first_lagged            = first;
        result.first_own        = grid.ranks.offset(end - first);
        result.is_ours = direction % grid.ranks.size() == grid.ranks.rank();

        std::vector<double> coordinates, regions;
        for (std::size_t c = first; c < end; ++c)
          {
            const LaggedFace &lagged = order.lagged_faces[c];
            for (const Vector3 &point :
                 grid.positions(lagged.face, lagged.side))
              coordinates.insert(coordinates.end(),
                                 point.components.begin(),
                                 point.components.end());
            regions.push_back(grid.faces[lagged.face].region[lagged.side]);
            add_outlet(lagged.face,
                       1 - lagged.side,
                       result.first_own + c - first,
                       order.lagged_flux(c) + 1);
          }
        n_own = outlets.size();
        for (std::size_t w = 0; w < order.wall_faces.size(); ++w)
          if (leaves(order.wall_faces[w], 0))
            add_outlet(order.wall_faces[w],
                       0,
                       order.wall_flux(w, direction),
                       order.wall_flux(w, direction));

        for (std::size_t i = 0; i < grid.diffuse_sides.size(); ++i)
          if (const auto [face, side] = grid.diffuse_sides[i];
              leaves(face, side))
            add_outlet(face,
                       side,
                       order.interface_flux(i, direction),
                       order.interface_flux(i, direction));

        coordinates = grid.ranks.all_gather(coordinates);
        for (const double region : grid.ranks.all_gather(regions))
          entry_regions.push_back(static_cast<unsigned int>(region));
        entries.resize(result.n_lagged =
                         coordinates.size() / 3 / grid.n_face_points);
        for (std::size_t i = 0; i < coordinates.size(); i += 3)
          entries[i / 3 / grid.n_face_points].emplace_back(
            coordinates[i], coordinates[i + 1], coordinates[i + 2]);
      }

      /**
       * In order of place, each beam takes the colour that is farthest away.
       */
      void
      assign_colours(const unsigned int n_colours)
      {
        std::vector<std::pair<Vector3, unsigned int>> beams(entries.size());
        for (unsigned int c = 0; c < entries.size(); ++c)
          beams[c] = {place(entries[c], entry_regions[c]), c};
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

      /**
       * Give this rank's lagged faces of one colour their inflow. Its probes
       * are the modes from @p first_probe on.
       */
      void
      send(const SweepOrder  &order,
           const unsigned int colour,
           const unsigned int first_probe,
           const FaceValues   fluxes) const
      {
        for (const auto &member : members[colour])
          if (const std::size_t own = member.second - result.first_own;
              own < n_own)
            for (unsigned int k = 0; k < grid.n_face_points; ++k)
              fluxes(order.lagged_flux(first_lagged + own),
                     k)[first_probe + k] = 1;
      }

      void
      read_feeds(const unsigned int    colour,
                 const unsigned int    first_probe,
                 const ConstFaceValues fluxes)
      {
        const unsigned int n = grid.n_face_points;
        Matrix             block(n, n);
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
                {nearest(colour, place(outlet.points, outlet.exit.region))
                   .second,
                 block});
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
              (i < n_own ? result.lagged_faces : result.walls)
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
                            grid.faces[face].region[side]},
                           points,
                           row});
      }

      /** The centre of a face in the plane normal to the direction. */
      Vector3
      place(const Points &points, const unsigned int region) const
      {
        const Vector3 middle = centre(points), &s = by_region[region];
        return middle - dot(middle, s) / dot(s, s) * s;
      }

      /**
       * The squared distance to the nearest beam of a colour, and its lagged
       * face.
       */
      std::pair<double, unsigned int>
      nearest(const unsigned int colour, const Vector3 &to) const
      {
        std::pair<double, unsigned int> best = {infinity, no_index};
        for (const auto &[entry, lagged] : members[colour])
          best = std::min(best, {dot(entry - to, entry - to), lagged});
        return best;
      }

      double
      mean_flight(const Outlet &outlet, const unsigned int k) const
      {
        const Vector3 &s      = by_region[outlet.exit.region];
        double         flight = 0, weight = 1e-100;
        for (const auto &[lagged, block] : outlet.exit.feeds)
          for (unsigned int l = 0; l < grid.n_face_points; ++l)
            {
              flight +=
                std::abs(block(k, l) *
                         dot(outlet.points[k] - entries[lagged][l], s)) /
                dot(s, s);
              weight += std::abs(block(k, l));
            }
        return flight / weight / grid.length_unit;
      }

      const Grid &grid;

      /** The part of the direction that lies in the mesh. */
      std::vector<Vector3> by_region;

      /** Where each of all ranks' lagged faces lets its beam in. */
      std::vector<Points>       entries;
      std::vector<unsigned int> entry_regions;

      /** For each colour: the places of its beams, and their lagged faces. */
      std::vector<std::vector<std::pair<Vector3, unsigned int>>> members;

      /** This rank's n_own lagged faces, then its walls. */
      std::vector<Outlet> outlets;
      std::size_t         n_own = 0, first_lagged = 0;

      Transmission result;
    };

    /**
     * Hand all ranks' exits at lagged faces to the rank whose direction it is.
     */
    void
    collect_exits(const Grid &grid, Transmission &transmission)
    {
      const std::size_t   n = grid.n_face_points;
      std::vector<double> packed;
      for (const Exit &exit : std::exchange(transmission.lagged_faces, {}))
        {
          packed.insert(packed.end(),
                        {double(exit.index),
                         exit.progress,
                         double(exit.feeds.size()),
                         double(exit.region)});
          packed.insert(packed.end(), exit.flights.begin(), exit.flights.end());
          for (const Feed &feed : exit.feeds)
            {
              packed.push_back(feed.lagged);
              packed.insert(
                packed.end(), feed.block.data(), feed.block.data() + n * n);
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
                    {at + 4, at + 4 + n},
                    static_cast<unsigned int>(at[3])};
          at += 4 + n;
          for (Feed &feed : exit.feeds)
            {
              feed.lagged = static_cast<unsigned int>(*at);
              std::copy_n(at + 1, n * n, feed.block.data());
              at += 1 + n * n;
            }
          transmission.lagged_faces.push_back(std::move(exit));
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
              direction.send(probing.order, first + c, c * n, fluxes);
          sweep->run({{{zero.data(), on_faces, fluxes}}}, {});
          parallel_for(beams.size(), [&](const std::size_t j) {
            for (unsigned int c = 0; c < count; ++c)
              beams[j].read_feeds(first + c, c * n, fluxes);
          });
        }
    }
  } // namespace

  std::vector<Transmission>
  measure_transmission(const PhaseSpace &phase_space)
  {
    std::vector<Beams> beams;
    std::size_t        most_lagged = 1;
    for (unsigned int j = 0; j < phase_space.n_directions(); ++j)
      most_lagged =
        std::max(most_lagged, beams.emplace_back(phase_space, j).size());
    const unsigned int n_colours =
      std::min<std::size_t>(most_lagged, 6 * (phase_space.grid.dimension - 1));
    parallel_for(beams.size(), [&](const std::size_t j) {
      beams[j].assign_colours(n_colours);
    });
    probe(phase_space, beams, n_colours);

    std::vector<Transmission> all(beams.size());
    parallel_for(all.size(),
                 [&](const std::size_t j) { all[j] = beams[j].finish(); });
    if (phase_space.grid.ranks.size() > 1)
      for (Transmission &transmission : all)
        collect_exits(phase_space.grid, transmission);
    return all;
  }
} // namespace PhononGSIS::detail
