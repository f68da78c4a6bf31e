#include "discretization/azimuths.h"
#include "meshes/geometry.h"
#include "meshes/periodicity.h"
#include "support/constants.h"
#include "support/serialization.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Azimuths that are closer count as one. */
    constexpr double same_angle = 2e-3;

    using Polygon = std::vector<Vector3>;

    /** Of a line, in [0, pi). Those of the axes and their diagonals are exact. */
    double
    azimuth_of(const Vector3 &line)
    {
      const double angle   = std::atan2(line[1], line[0]),
                   eighths = std::round(angle / (pi / 4));
      return std::abs(angle - eighths * pi / 4) < 1e-7 ?
               std::fmod(eighths + 4, 4) * pi / 4 :
               std::fmod(angle + pi, pi);
    }

    void
    add_once(const double azimuth, std::vector<double> &all)
    {
      if (std::none_of(all.begin(), all.end(), [&](const double known) {
            return std::abs(std::remainder(known - azimuth, pi)) < same_angle;
          }))
        all.push_back(azimuth);
    }

    /** The sample as it looks from above. Walls that are not upright play no part. */
    class Plan
    {
    public:
      explicit Plan(const Problem &problem)
        : mesh(problem.mesh)
      {
        for (const Boundaries::Wall &wall : problem.boundaries.walls)
          for (const Polygon &face : faces_of(wall.boundary))
            if (std::abs(normalized(area_vector(face))[2]) < 1e-3)
              (wall.condition->type() == BoundaryCondition::Type::directional ?
                 mirrors :
                 obstacles)
                .push_back(face);

        for (const Boundaries::Periodic &pair : problem.boundaries.periodic)
          add_period(middle_of(pair.to) - middle_of(pair.from));
        for (const unsigned int axis : {0, 1})
          unfold(axis);
      }

      /** The azimuths of the few flat walls that each make up a good part of all @p faces. */
      static std::vector<double>
      flat_walls(const std::vector<Polygon> &faces)
      {
        std::map<long, std::pair<double, double>> by_angle;
        double                                    total = 0;
        for (const Polygon &face : faces)
          {
            const Vector3 area    = area_vector(face);
            const double  azimuth = azimuth_of({-area[1], area[0], 0});
            by_angle.try_emplace(std::lround(azimuth / same_angle), azimuth, 0)
              .first->second.second += norm(area);
            total += norm(area);
          }
        std::vector<double> azimuths;
        for (const auto &[key, wall] : by_angle)
          if (wall.second > 0.1 * total)
            add_once(wall.first, azimuths);
        return azimuths.size() <= 4 ? azimuths : std::vector<double>();
      }

      /** The open lanes' azimuths, by falling importance. What flies along a lane grows as its width squared. */
      std::multimap<double, double, std::greater<>>
      lanes() const
      {
        std::multimap<double, double, std::greater<>> found;
        const int reach = obstacles.empty() ? 1 : 3;
        for (int i = 0; periods.size() == 2 && i <= reach; ++i)
          for (int j = i == 0 ? 1 : -reach; j <= reach; ++j)
            if (std::gcd(i, j) == 1)
              {
                const Vector3 lane = i * periods[0] + j * periods[1];
                const double  spacing =
                  norm(cross(periods[0], periods[1])) / norm(lane);
                if (const double width =
                      widest_gap(normalized({-lane[1], lane[0], 0}), spacing);
                    width > 0.05 * spacing)
                  found.emplace(width * width / spacing, azimuth_of(lane));
              }
        if (periods.size() == 1)
          found.emplace(1, azimuth_of(periods[0]));
        return found;
      }

      std::vector<Polygon> obstacles, mirrors;

    private:
      std::vector<Polygon>
      faces_of(const std::string &name) const
      {
        std::vector<Polygon> faces;
        if (const Mesh::Boundary *const boundary =
              find_group(mesh.boundaries, name))
          for (const Mesh::Vertices &face : boundary->faces)
            faces.push_back(positions(mesh, face));
        return faces;
      }

      Vector3
      middle_of(const std::string &name) const
      {
        std::vector<Vector3> centres;
        for (const Polygon &face : faces_of(name))
          centres.push_back(centre(face));
        return centres.empty() ? Vector3() : centre(centres);
      }

      void
      add_period(const Vector3 &period)
      {
        if (norm(period) > 0 && std::abs(period[2]) < 1e-3 * norm(period) &&
            (periods.empty() ||
             (periods.size() == 1 &&
              norm(cross(normalized(period), normalized(periods[0]))) > 1e-2)))
          periods.push_back(period);
      }

      /** Mirrors at both ends of an axis make the sample half of a periodic cell. */
      void
      unfold(const unsigned int axis)
      {
        const std::array<Vector3, 2> box = mesh.bounding_box();
        for (const Vector3 &end : box)
          if (std::none_of(
                mirrors.begin(), mirrors.end(), [&](const Polygon &face) {
                  return std::abs(centre(face)[axis] - end[axis]) <
                         1e-9 * mesh.size();
                }))
            return;

        Vector3 period;
        period[axis] = 2 * (box[1][axis] - box[0][axis]);
        add_period(period);
        for (Polygon image : std::vector(obstacles))
          {
            for (Vector3 &corner : image)
              corner[axis] = 2 * box[0][axis] - corner[axis];
            obstacles.push_back(image);
          }
      }

      /** Between the obstacles' shadows on a line @p across the lane, where they repeat with this @p spacing. */
      double
      widest_gap(const Vector3 &across, const double spacing) const
      {
        std::multimap<double, double> shadows;
        for (const Polygon &face : obstacles)
          {
            double low = infinity, high = -infinity;
            for (const Vector3 &corner : face)
              std::tie(low, high) =
                std::pair(std::min(low, dot(corner, across)),
                          std::max(high, dot(corner, across)));
            const double start = low - std::floor(low / spacing) * spacing;
            for (const double shift : {-spacing, 0.})
              shadows.emplace(start + shift, start + shift + high - low);
          }
        double widest = shadows.empty() ? spacing : 0, covered = -infinity;
        for (const auto &[start, end] : shadows)
          {
            widest  = start >= 0 ? std::max(widest, start - covered) : 0;
            covered = std::max(covered, end);
          }
        return widest;
      }

      const Mesh          &mesh;
      std::vector<Vector3> periods;
    };

    std::vector<double>
    special_azimuths(const Problem &problem, const unsigned int n_directions)
    {
      const Plan          plan(problem);
      std::vector<double> azimuths = Plan::flat_walls(plan.obstacles);

      // Lanes that are alike come in together, while each arc keeps four directions.
      const auto lanes = plan.lanes();
      for (auto lane = lanes.begin(); lane != lanes.end();)
        {
          std::vector<double> more = azimuths;
          for (const double least = 0.8 * lane->first;
               lane != lanes.end() && lane->first >= least;
               ++lane)
            add_once(lane->second, more);
          if (8 * more.size() > n_directions && !azimuths.empty())
            break;
          azimuths = more;
        }

      // A mirror is exact only if the set is symmetric about it. It may also be a rough wall.
      for (const double mirror : Plan::flat_walls(plan.mirrors))
        {
          add_once(mirror, azimuths);
          for (const double azimuth : std::vector(azimuths))
            add_once(azimuth_of({std::cos(2 * mirror - azimuth),
                                 std::sin(2 * mirror - azimuth),
                                 0}),
                     azimuths);
        }
      return azimuths;
    }
  } // namespace

  AngleSettings
  fitted_to(const Problem      &problem,
            AngleSettings       angles,
            const Communicator &ranks)
  {
    const bool has_crystal =
      problem.material.crystal ||
      std::any_of(problem.regions.begin(),
                  problem.regions.end(),
                  [](const Problem::Region &region) {
                    return region.material.crystal != nullptr;
                  });
    if (has_crystal || problem.mesh.vertices.empty())
      return {(angles.directions + 3) / 4 * 4,
              angles.polar_levels,
              AngleSettings::Quadrature::gauss};
    angles.quadrature = AngleSettings::Quadrature::fitted;
    angles.azimuths   = from_first_rank(
      ranks, [&] { return special_azimuths(problem, angles.directions); });
    return angles;
  }
} // namespace PhononGSIS::detail
