#include "solvers/error_gauge.h"
#include "solvers/heat_balance.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  ErrorGauge::ErrorGauge(const TransportOperator &transport, const Walls &walls)
    : transport(transport)
    , grid(transport.phase_space.grid)
  {
    const std::vector<double> &heating = transport.loads[0].heating;
    for (unsigned int cell = 0; !heating.empty() && cell < grid.cells.size();
         ++cell)
      gross_heating += std::abs(grid.integral(heating.data(), cell));
    for (const Walls::Wall &wall : walls.all)
      for (unsigned int k = 0; wall.absorbs() && k < grid.n_face_points; ++k)
        wall_temperature =
          std::max(wall_temperature, std::abs(wall.prescribed[k]));

    wall_temperature = grid.ranks.max(wall_temperature);
  }

  double
  ErrorGauge::relative_change(const PartFlows           &now,
                              const PartFlows           &before,
                              const std::vector<double> &theta) const
  {
    // The change in each account of each part, and last the heat that enters or
    // leaves.
    std::vector<double> sums(now.size() * grid.n_accounts() + 1);
    sums.back()   = gross_heating;
    double stored = 0, integral = 0, change = 0;
    for (std::size_t part = 0; part < now.size(); ++part)
      {
        for (std::size_t i = 0; i < grid.accounted.size(); ++i)
          {
            sums[part * grid.n_accounts() + grid.accounted[i].account] +=
              now[part].boundary[i] - before[part].boundary[i];
            sums.back() +=
              i < grid.boundary.size() ? std::abs(now[part].boundary[i]) : 0;
          }
        if (const auto first = theta.begin() + part * grid.n_dofs;
            transport.rate != 0.)
          stored +=
            std::abs(transport.rate) *
            stored_energy(transport.phase_space, {first, first + grid.n_dofs})
              .second;
        integral += norm(now[part].flux_integral);
        change += norm(now[part].flux_integral - before[part].flux_integral);
      }
    grid.ranks.sum(sums);
    const double heat = (sums.back() + stored) / 2;

    // The mean flux may vanish by symmetry. The sample has size 1, so heat
    // times volume is about the least integral that is not such an accident.
    double largest = change / (integral + heat * grid.volume);
    for (std::size_t account = 0; account + 1 < sums.size(); ++account)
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
