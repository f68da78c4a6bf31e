#include "solvers/heat_balance.h"

namespace PhononGSIS::detail
{
  HeatBalance::HeatBalance(const PhaseSpace  &phase_space,
                           const Observation &seen,
                           const Loads       &loads)
  {
    const Grid         &grid = phase_space.grid;
    std::vector<double> sums(4);
    const auto          count = [&](const std::size_t kind, const double heat) {
      sums[kind] += heat;
      sums[3] += std::max(heat, 0.);
    };
    for (std::size_t i = 0; i < grid.boundary.size(); ++i)
      count(0, seen.flows.boundary[i]);
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        const Medium &medium = phase_space.medium_of(cell);
        count(1,
              loads.heating.empty() ?
                0 :
                grid.integral(loads.heating.data(), cell));
        count(2,
              -medium.loss_rate * medium.total_capacity *
                grid.integral(seen.theta.data(), cell));
      }
    grid.ranks.sum(sums);
    std::tie(boundary, generation, substrate, inflow) =
      std::tie(sums[0], sums[1], sums[2], sums[3]);
  }

  std::pair<double, double>
  stored_energy(const PhaseSpace &phase_space, const std::vector<double> &theta)
  {
    const Grid         &grid = phase_space.grid;
    std::vector<double> sums(2);
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        const double capacity = phase_space.medium_of(cell).total_capacity;
        sums[0] += capacity * grid.integral(theta.data(), cell);
        sums[1] += capacity * std::sqrt(grid.operators_of(cell).volume) *
                   grid.on_cell(theta.data(), cell).norm();
      }
    grid.ranks.sum(sums);
    return {sums[0], sums[1]};
  }

  double
  wave_imbalance(const PhaseSpace               &phase_space,
                 const Complex                   rate,
                 const std::vector<Observation> &parts,
                 const std::vector<Loads>       &loads)
  {
    Complex net   = 0;
    double  gross = 0;
    for (const unsigned int part : {0, 1})
      {
        const HeatBalance balance(phase_space, parts[part], loads[part]);
        const auto [stored, size] =
          stored_energy(phase_space, parts[part].theta);
        net += Complex(1 - part, part) * (balance.net() - rate * stored);
        gross += balance.inflow - balance.net() / 2 + std::abs(rate) * size / 2;
      }
    return gross > 0 ? std::abs(net) / gross : 0;
  }
} // namespace PhononGSIS::detail
