#include "postprocess/drive.h"

#include <algorithm>
#include <map>

namespace PhononGSIS::detail
{
  namespace
  {
    /** An absorbing patch of one temperature. */
    struct Reservoir
    {
      double  temperature;
      Vector3 position, normal;
      bool    is_flat;
    };

    /** By patch; nothing if a patch's temperature varies. */
    std::optional<std::map<unsigned int, Reservoir>>
    find_reservoirs(const Grid  &grid,
                    const Walls &walls,
                    const double length_unit)
    {
      // All ranks' points: patch, temperature, position and normal.
      std::vector<double> rows;
      for (const Walls::Wall &wall : walls.all)
        for (unsigned int k = 0; wall.absorbs() && k < grid.n_face_points; ++k)
          {
            const auto &[x, n, weight] = grid.point(wall.face, k);
            rows.insert(rows.end(),
                        {double(grid.faces[wall.face].patch[0]),
                         wall.prescribed[k],
                         x[0],
                         x[1],
                         x[2],
                         n[0],
                         n[1],
                         n[2]});
          }
      rows = grid.ranks.all_gather(rows);

      std::map<unsigned int, Reservoir> reservoirs;
      for (const double *row = rows.data(); row != rows.data() + rows.size();
           row += 8)
        {
          const Reservoir here{row[1],
                               1 / length_unit *
                                 Vector3(row[2], row[3], row[4]),
                               {row[5], row[6], row[7]},
                               true};
          Reservoir      &r =
            reservoirs.try_emplace(static_cast<unsigned int>(row[0]), here)
              .first->second;
          if (here.temperature != r.temperature)
            return std::nullopt;
          r.is_flat =
            r.is_flat && norm(here.normal - r.normal) < 1e-4 &&
            std::abs(dot(here.position - r.position, r.normal)) < 1e-5;
        }
      return reservoirs;
    }

    bool
    is_same(const Drive &a, const Drive &b)
    {
      return norm(a.axis - b.axis) < 1e-4 &&
             std::abs(a.length - b.length) < 1e-5 &&
             a.difference == b.difference;
    }

    std::vector<Drive>
    wall_drives(const std::map<unsigned int, Reservoir> &reservoirs)
    {
      std::map<double, std::vector<unsigned int>> by_temperature;
      for (const auto &[patch, reservoir] : reservoirs)
        by_temperature[reservoir.temperature].push_back(patch);
      if (by_temperature.size() != 2)
        return {};

      std::vector<Drive>             drives;
      std::map<unsigned int, double> hot_patches;
      for (const unsigned int h : by_temperature.rbegin()->second)
        hot_patches[h] = 1;
      for (const unsigned int h : by_temperature.rbegin()->second)
        for (const unsigned int c : by_temperature.begin()->second)
          {
            const Reservoir &hot = reservoirs.at(h), &cold = reservoirs.at(c);
            const double     length =
              dot(cold.position - hot.position, cold.normal);
            if (hot.is_flat && cold.is_flat &&
                norm(hot.normal + cold.normal) < 1e-4 && length > 0)
              drives.push_back({cold.normal,
                                length,
                                hot.temperature - cold.temperature,
                                hot_patches});
          }
      return drives;
    }
  } // namespace

  std::optional<Drive>
  find_drive(const Grid &grid, const Walls &walls)
  {
    const std::vector<Patch> &patches     = grid.patches;
    const double              length_unit = grid.length_unit;
    const auto reservoirs = find_reservoirs(grid, walls, length_unit);
    if (!reservoirs)
      return std::nullopt;

    double largest_drop = 0;
    for (const Patch &patch : patches)
      largest_drop = std::max(largest_drop, patch.drop);

    std::vector<Drive> drives;
    for (unsigned int p = 0; p < patches.size(); ++p)
      if (const Patch &patch = patches[p]; patch.drop > 0)
        {
          drives.push_back(
            {-1 * normalized(patch.mean_gradient),
             largest_drop / norm(patch.mean_gradient) / length_unit,
             largest_drop,
             {}});
          drives[0].hot_patches[p] = patch.drop / largest_drop;
        }
    if (drives.empty())
      drives = wall_drives(*reservoirs);
    else if (!reservoirs->empty())
      return std::nullopt;

    if (drives.empty() ||
        !std::all_of(drives.begin(), drives.end(), [&](const Drive &drive) {
          return is_same(drive, drives[0]);
        }))
      return std::nullopt;
    return drives[0];
  }
} // namespace PhononGSIS::detail
