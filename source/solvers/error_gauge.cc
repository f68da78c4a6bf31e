#include "solvers/error_gauge.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  ErrorGauge::ErrorGauge(const TransportOperator &transport, const Walls &walls)
    : grid(transport.phase_space.grid)
  {
    for (unsigned int cell = 0;
         !transport.heating.empty() && cell < grid.cells.size();
         ++cell)
      gross_heating += std::abs(grid.integral(transport.heating.data(), cell));
    for (const Walls::Wall &wall : walls.all)
      for (unsigned int k = 0; wall.absorbs() && k < grid.n_face_points; ++k)
        wall_temperature =
          std::max(wall_temperature, std::abs(wall.prescribed[k]));

    wall_temperature = grid.ranks.max(wall_temperature);
  }

  double
  ErrorGauge::relative_change(const HeatFlows &now,
                              const HeatFlows &before) const
  {
    // The change in each account, and last the heat that enters or leaves.
    std::vector<double> sums(grid.n_accounts() + 1);
    sums.back() = gross_heating;
    for (std::size_t i = 0; i < grid.accounted.size(); ++i)
      {
        sums[grid.accounted[i].account] += now.boundary[i] - before.boundary[i];
        sums.back() += i < grid.boundary.size() ? std::abs(now.boundary[i]) : 0;
      }
    grid.ranks.sum(sums);
    const double heat = sums.back() / 2;

    // The mean flux may vanish by symmetry. The sample has size 1, so heat
    // times volume is about the least integral that is not such an accident.
    double largest = norm(now.flux_integral - before.flux_integral) /
                     (norm(now.flux_integral) + heat * grid.volume);
    for (std::size_t account = 0; account < grid.n_accounts(); ++account)
      largest = std::max(largest, std::abs(sums[account]) / heat);
    return heat == 0 ? 0 : largest;
  }

  double
  ErrorGauge::relative_change(const std::vector<double> &theta,
                              const std::vector<double> &change) const
  {
    const auto mean_size = [&](const std::vector<double> &field) {
      return std::sqrt(grid.ranks.sum(std::inner_product(
                         field.begin(), field.end(), field.begin(), 0.)) /
                       grid.volume);
    };
    const double scale = std::max(mean_size(theta), wall_temperature);
    return scale == 0 ? 0 : mean_size(change) / scale;
  }
} // namespace PhononGSIS::detail
