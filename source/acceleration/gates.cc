#include "acceleration/gates.h"

#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr double nearly_all = 1 - 1e-6;

    bool
    is_mirror(const Walls::Wall &wall)
    {
      return wall.specularity > nearly_all && !wall.directions->images.empty();
    }

    /** The shortest period, or distance between two mirrors that face each other. */
    double
    shortest_lap(const Grid &grid, const Walls &walls)
    {
      // The mirror planes: a normal, and the distance along it.
      std::set<std::array<double, 4>> own;
      for (const Walls::Wall &wall : walls.all)
        if (const Vector3 &n = grid.faces[wall.face].normal; is_mirror(wall))
          {
            std::array<double, 4> plane = {
              {n[0],
               n[1],
               n[2],
               dot(n, grid.point(wall.face, 0).position) / grid.length_unit}};
            for (double &value : plane)
              value = 1e-7 * std::round(1e7 * value);
            own.insert(plane);
          }
      std::vector<double> planes;
      for (const std::array<double, 4> &plane : own)
        planes.insert(planes.end(), plane.begin(), plane.end());
      planes = grid.ranks.all_gather(planes);

      double lap = infinity;
      for (std::size_t a = 0; a < planes.size(); a += 4)
        for (std::size_t b = 0; b < a; b += 4)
          if (const Eigen::Vector4d sum =
                as_vector(&planes[a], 4) + as_vector(&planes[b], 4);
              sum.head(3).norm() < 1e-3 && sum[3] > 0)
            lap = std::min(lap, sum[3]);
      for (const Patch &patch : grid.patches)
        if (patch.partner)
          lap = std::min(lap, norm(patch.translation) / grid.length_unit);
      return lap;
    }
  } // namespace

  std::vector<Gate>
  find_gates(const TransportOperator &transport, const Walls &walls)
  {
    const SweepOrder &order = transport.phase_space.order;
    std::vector<Gate> gates;
    for (std::size_t i = 0; i < order.lagged_faces.size(); ++i)
      {
        const auto [face, direction, side] = order.lagged_faces[i];
        gates.push_back(
          {face,
           {direction, 1 - side, order.lagged_flux(i) + 1},
           {direction, side, order.lagged_flux(i)},
           transport.inflows.size() - order.lagged_faces.size() + i});
      }

    for (std::size_t w = 0; w < walls.all.size(); ++w)
      {
        const Walls::Wall               &wall     = walls.all[w];
        const std::vector<unsigned int> &incoming = wall.directions->incoming,
                                        &images   = wall.directions->images;
        for (std::size_t i = 0; is_mirror(wall) && i < incoming.size(); ++i)
          gates.push_back({wall.face,
                           {images[i], 0, order.wall_flux(w, images[i])},
                           {incoming[i], 0, order.wall_flux(w, incoming[i])},
                           wall.first_inflow + i});
      }
    return gates;
  }

  double
  share_of_gates(const Grid &grid, const Walls &walls)
  {
    double all = 0, gates = 0;
    for (const Grid::AccountedSide &side : grid.accounted)
      {
        const Face &face = grid.faces[side.face];
        all += grid.area(side.face);
        gates +=
          face.is_open() || (face.is_wall() && is_mirror(walls.at(side.face))) ?
            grid.area(side.face) :
            0;
      }
    gates = grid.ranks.sum(gates);
    return gates / grid.ranks.sum(all);
  }

  bool
  are_loops_worthwhile(const TransportOperator &transport,
                       const Walls             &walls,
                       const double             tolerance)
  {
    const Grid  &grid = transport.phase_space.grid;
    const double lap  = shortest_lap(grid, walls);
    if (lap == infinity)
      return false;

    const double gates = share_of_gates(grid, walls);

    // In 3D, measuring where the beams go costs ten sweeps. A short iteration wins
    // those back only if most flights go on through several gates.
    if (grid.dimension == 3 && tolerance > 1e-6 && gates < 0.6)
      return false;

    // Below this share of the flux, a few more sweeps cost less than measuring
    // where the beams go. Where no wall ends a flight, a far smaller one matters.
    const double least_share = gates > nearly_all ? 1e-4 : 0.02;
    const Media &media       = transport.phase_space.media;
    return std::any_of(media.begin(), media.end(), [&](const Medium &medium) {
      std::vector<double> survival(medium.modes.size());
      for (unsigned int m = 0; m < survival.size(); ++m)
        survival[m] =
          std::exp(-lap * medium.extinction_at(transport.rate, m).real());
      return medium.mean_of(survival.data()) > least_share;
    });
  }
} // namespace PhononGSIS::detail
