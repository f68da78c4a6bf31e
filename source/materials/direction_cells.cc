#include "materials/direction_cells.h"
#include "support/constants.h"

#include <algorithm>
#include <map>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Within this distance, a vector lies on a border. */
    constexpr double border = 1e-7;

    double
    azimuth_of(const Vector3 &v, const double turn = 0)
    {
      const double angle = std::atan2(v[1], v[0]) + turn;
      return angle < 0 ? angle + 2 * pi : angle;
    }

    /** Cut the range from @p start to @p end in proportion to the weights at each place. */
    std::vector<double>
    interval_ends(const std::multimap<double, double> &weights,
                  const double                         start,
                  const double                         end)
    {
      std::vector<double> ends;
      double              last = -infinity, sum = start;
      for (const auto &[place, weight] : weights)
        {
          if (place > last + 1e-12)
            ends.emplace_back();
          last        = place;
          ends.back() = sum += weight * (end - start);
        }
      return ends;
    }

    unsigned int
    interval_of(const std::vector<double> &ends, const double place)
    {
      return std::lower_bound(ends.begin(), ends.end() - 1, place) -
             ends.begin();
    }
  } // namespace

  DirectionCells::DirectionCells(const std::vector<Direction> &directions)
    : numbers(directions.size())
  {
    std::multimap<double, double> rings, sectors;
    for (const auto &[s, weight] : directions)
      {
        is_folded = is_folded && s[2] >= 0;
        rings.emplace(s[2], weight);
        sectors.emplace(azimuth_of(s), weight);
      }
    ring_ends   = interval_ends(rings, is_folded ? 0 : -1, 1);
    sector_ends = interval_ends(sectors, 0, 2 * pi);
    for (unsigned int j = 0; j < directions.size(); ++j)
      numbers.at(interval_of(ring_ends, directions[j].s[2]) *
                   sector_ends.size() +
                 interval_of(sector_ends, azimuth_of(directions[j].s))) = j;
  }

  boost::container::static_vector<unsigned int, 4>
  DirectionCells::cells_of(const Vector3 &vector) const
  {
    const double height =
      (is_folded ? std::abs(vector[2]) : vector[2]) / norm(vector);
    const std::array<unsigned int, 2> rings = {
      {interval_of(ring_ends, height - border),
       interval_of(ring_ends, height + border)}};
    const std::array<unsigned int, 2> sectors = {
      {interval_of(sector_ends, azimuth_of(vector, -border)),
       interval_of(sector_ends, azimuth_of(vector, border))}};

    boost::container::static_vector<unsigned int, 4> cells;
    for (unsigned int r = 0; r < (rings[0] == rings[1] ? 1U : 2U); ++r)
      for (unsigned int s = 0; s < (sectors[0] == sectors[1] ? 1U : 2U); ++s)
        cells.push_back(numbers[rings[r] * sector_ends.size() + sectors[s]]);
    return cells;
  }
} // namespace PhononGSIS::detail
