#include "materials/coefficients.h"
#include "postprocess/evaluation.h"
#include "postprocess/lattice.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  Evaluation::Evaluation(const DiscretizedProblem &p)
    : p(p)
    , material(p.problem.material)
    , scales(p.scales)
    , grid(p.grid)
    , heat_flow_unit(scales.heat_flow(material, grid.dimension))
  {
    const bool has_sources =
      !p.heating.empty() || std::any_of(p.walls.all.begin(),
                                        p.walls.all.end(),
                                        [](const Walls::Wall &wall) {
                                          return wall.gross_heat_input > 0;
                                        });
    if (!grid.ranks.any(has_sources))
      drive = find_drive(grid, p.walls);
  }

  double
  Evaluation::mean(const double *field) const
  {
    double integral = 0;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      integral += grid.integral(field, cell);
    return grid.ranks.sum(integral) / grid.volume;
  }

  double
  Evaluation::conductivity(const Vector3 &mean_flux) const
  {
    return dot(mean_flux, drive->axis) * drive->length * scales.length /
           drive->difference;
  }

  NodalField
  Evaluation::temperature_field(const std::string &name,
                                const double      *theta) const
  {
    std::vector<double> values = grid.to_nodal(theta);
    for (double &value : values)
      value += p.walls.base_temperature;
    return {name, {values}};
  }

  NodalField
  Evaluation::vector_field(const std::string &name,
                           const double      *values,
                           const double       unit) const
  {
    NodalField field{name, {3, std::vector<double>(grid.n_dofs)}};
    for (unsigned int d = 0; values != nullptr && d < grid.dimension; ++d)
      {
        field.components[d] = grid.to_nodal(values + d * grid.n_dofs);
        for (double &value : field.components[d])
          value *= unit;
      }
    return field;
  }

  NodalField
  Evaluation::flux_field(const std::string         &name,
                         const std::vector<double> &heat_flux) const
  {
    return vector_field(name, heat_flux.data(), scales.heat_flux());
  }

  void
  Evaluation::add_heat_balance(const std::vector<double> &flows,
                               Thermal                   &thermal) const
  {
    // An account for each patch, and a last one for the generation.
    std::vector<double> accounts(grid.patches.size() + 1);
    double              gross = 0;
    const auto          count = [&](double &account, const double heat) {
      account += heat;
      gross += std::max(heat, 0.);
    };
    for (std::size_t i = 0; i < grid.boundary.size(); ++i)
      count(accounts[grid.boundary[i].patch], flows[i]);
    for (unsigned int cell = 0; !p.heating.empty() && cell < grid.cells.size();
         ++cell)
      count(accounts.back(), grid.integral(p.heating.data(), cell));
    grid.ranks.sum(accounts);
    gross = grid.ranks.sum(gross);

    for (std::size_t patch = 0; patch < grid.patches.size(); ++patch)
      thermal.heat_flow[grid.patches[patch].name] =
        accounts[patch] * heat_flow_unit;
    thermal.heat_generation = accounts.back() * heat_flow_unit;
    const double net = std::accumulate(accounts.begin(), accounts.end(), 0.);

    // If heat only leaves, the imbalance is total.
    thermal.energy_imbalance = net == 0 ? 0 : net / (gross > 0 ? gross : -net);
  }

  std::optional<double>
  Evaluation::thermal_resistance(const Thermal &thermal) const
  {
    double heat = 0;
    if (drive)
      {
        for (const auto &[patch, share] : drive->hot_patches)
          heat += share * thermal.heat_flow.at(grid.patches[patch].name);
        return drive->difference / heat;
      }

    for (const Walls::Wall &wall : p.walls.all)
      heat += wall.heat_input * heat_flow_unit;
    heat                 = grid.ranks.sum(heat) + thermal.heat_generation;
    const double coldest = p.walls.lowest_temperature;
    if (!(heat > 0) || coldest == infinity)
      return std::nullopt;
    return (thermal.temperature.max - coldest) / heat;
  }

  Thermal
  Evaluation::thermal(const std::vector<double> &theta,
                      const std::vector<double> &heat_flux,
                      const std::vector<double> &flows) const
  {
    Thermal                   result;
    const std::vector<double> values =
      Lattice(p.discretization).values(grid.to_nodal(theta.data()));
    const auto [least, most] =
      std::minmax_element(values.begin(), values.end());
    const double base  = p.walls.base_temperature;
    result.temperature = {base + grid.ranks.min(*least),
                          base + grid.ranks.max(*most),
                          base + mean(theta.data())};

    if (drive)
      {
        Vector3 mean_flux;
        for (unsigned int d = 0; d < grid.dimension; ++d)
          mean_flux[d] = scales.heat_flux() * mean(&heat_flux[d * grid.n_dofs]);
        result.kappa_effective = conductivity(mean_flux);
      }
    add_heat_balance(flows, result);
    result.thermal_resistance = thermal_resistance(result);
    return result;
  }

  Results
  Evaluation::kinetic_results(Observation seen) const
  {
    const std::vector<double> offsets = p.floating.means(seen.theta.data());
    for (std::vector<double> *const theta :
         {&seen.theta, &seen.theta_resistive, &seen.theta_normal})
      p.floating.subtract(offsets, theta->data());

    Results results;
    static_cast<Thermal &>(results) =
      thermal(seen.theta, seen.heat_flux, seen.flows.boundary);
    results.heat_flow_unit = detail::heat_flow_unit(material, grid.dimension);
    results.unknowns       = std::uint64_t(grid.ranks.sum(grid.n_dofs)) *
                       p.directions.size() * material.modes.size();
    if (const double kappa = CombinedCoefficients(material).bulk_conductivity();
        std::isfinite(kappa))
      results.kappa_bulk = kappa;
    for (const Vector3 &flux : seen.mode_fluxes)
      {
        results.mode_flux.push_back(scales.heat_flux() / grid.volume * flux);
        if (drive)
          results.mode_kappa.push_back(conductivity(results.mode_flux.back()));
      }

    results.fields.space = p.geometry->discretization;
    results.fields.nodal = {
      temperature_field("temperature", seen.theta.data()),
      flux_field("heat_flux", seen.heat_flux),
      vector_field("drift_velocity",
                   seen.drift.empty() ? nullptr : seen.drift.data(),
                   1 / (scales.slowness * material.reference_temperature)),
      temperature_field("temperature_resistive", seen.theta_resistive.data()),
      temperature_field("temperature_normal", seen.theta_normal.data())};
    for (const auto &[branch, flux] : seen.branch_fluxes)
      results.fields.nodal.push_back(flux_field("heat_flux_" + branch, flux));
    return results;
  }
} // namespace PhononGSIS::detail
