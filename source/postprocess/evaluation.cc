#include "materials/bulk_tensors.h"
#include "postprocess/evaluation.h"
#include "postprocess/lattice.h"
#include "solvers/heat_balance.h"
#include "solvers/region_materials.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace PhononGSIS::detail
{
  Evaluation::Evaluation(const DiscretizedProblem &p)
    : p(p)

    , scales(p.scales)
    , grid(p.grid)
    , heat_flow_unit(scales.heat_flow(p.media[0], grid.dimension))
  {
    const bool has_sources = !p.loads.heating.empty() ||
                             std::any_of(p.walls.all.begin(),
                                         p.walls.all.end(),
                                         [](const Walls::Wall &wall) {
                                           return wall.gross_heat_input > 0;
                                         });
    if (!grid.ranks.any(has_sources) && !p.walls.has_ambient &&
        p.regime.is_steady())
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
  Evaluation::add_temperatures(const std::vector<double> &theta,
                               Thermal                   &thermal) const
  {
    // By region: the least and minus the most; the integral and the volume.
    const std::size_t         n = grid.layout.regions.size();
    std::vector<double>       extremes(2 * n, infinity), sums(2 * n);
    const std::vector<double> values =
      Lattice(p.discretization).values(grid.to_nodal(theta.data()));
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        const unsigned int r = grid.cells[cell].region;
        extremes[r] =
          std::min(extremes[r], grid.on_cell(values.data(), cell).minCoeff());
        extremes[n + r] = std::min(
          extremes[n + r], -grid.on_cell(values.data(), cell).maxCoeff());
        sums[r] += grid.integral(theta.data(), cell);
        sums[n + r] += grid.operators_of(cell).volume;
      }
    grid.ranks.min(extremes);
    grid.ranks.sum(sums);

    const double base   = p.walls.base_temperature;
    thermal.temperature = {base + as_vector(extremes).head(n).minCoeff(),
                           base - as_vector(extremes).tail(n).minCoeff(),
                           base + mean(theta.data())};
    for (std::size_t r = 0; r < n && grid.layout.is_divided(); ++r)
      thermal.region_temperature[grid.layout.regions[r].name] = {
        base + extremes[r],
        base - extremes[n + r],
        base + sums[r] / sums[n + r]};
  }

  void
  Evaluation::add_surfaces(const SurfaceIntegrals &integrals,
                           Thermal                &thermal) const
  {
    const auto &[area, heat, theta, drop] = integrals;
    for (std::size_t patch = 0; patch < grid.patches.size(); ++patch)
      {
        thermal.heat_flow[grid.patches[patch].name] =
          heat[patch] * heat_flow_unit;
        thermal.boundary_temperature[grid.patches[patch].name] =
          p.walls.base_temperature + theta[patch] / area[patch];
      }

    for (unsigned int i = 0; i < grid.layout.interfaces.size(); ++i)
      {
        const unsigned int from = grid.account_of(i, 0),
                           to   = grid.account_of(i, 1);
        const double flow       = (heat[to] - heat[from]) / 2,
                     jump = (theta[from] - theta[to] + drop[to]) / area[from];
        Thermal::Interface &result =
          thermal.interfaces[grid.layout.name_of(grid.layout.interfaces[i])];
        result = {flow * heat_flow_unit,
                  jump,
                  {},
                  scales.heat_flux() / p.interfaces.resistances[i]};

        // Where heat crosses both ways, the two means may be nothing but noise.
        if (p.interfaces.resistances[i] > 0 && flow * jump >= 0 &&
            std::abs(jump) >
              100 * p.problem.solver.tolerance *
                (thermal.temperature.max - thermal.temperature.min))
          result.conductance = flow / (area[from] * jump) * scales.heat_flux();
      }
  }

  void
  Evaluation::add_heat_balance(const Observation &seen,
                               const Loads       &loads,
                               Thermal           &thermal) const
  {
    const HeatBalance balance(p.phase_space, seen, loads);
    thermal.heat_generation = balance.generation * heat_flow_unit;
    if (p.media.has_loss)
      thermal.substrate_heat_flow = balance.substrate * heat_flow_unit;

    // If heat only leaves, the imbalance is total.
    const double net = balance.net();
    thermal.energy_imbalance =
      net == 0 ? 0 : net / (balance.inflow > 0 ? balance.inflow : -net);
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
  Evaluation::thermal(const Observation          &seen,
                      const Loads                &loads,
                      const std::optional<double> time) const
  {
    const std::vector<double> &theta = seen.theta;
    Thermal                    result;
    add_temperatures(theta, result);
    if (drive)
      {
        Vector3 mean_flux;
        for (unsigned int d = 0; d < grid.dimension; ++d)
          mean_flux[d] =
            scales.heat_flux() * mean(&seen.heat_flux[d * grid.n_dofs]);
        result.kappa_effective = conductivity(mean_flux);
      }
    add_surfaces(SurfaceIntegrals(grid, theta.data(), seen.flows.boundary),
                 result);
    add_heat_balance(seen, loads, result);
    if (p.regime.is_steady())
      result.thermal_resistance = thermal_resistance(result);
    else if (p.regime.time)
      result.stored_energy = stored_energy(p.phase_space, theta).first *
                             heat_flow_unit * scales.time();
    if (p.signal)
      result.signal = p.signal->value(theta,
                                      p.walls.base_temperature -
                                        p.media[0].reference_temperature,
                                      time);
    return result;
  }

  void
  Evaluation::add_fourier(const Observation          &seen,
                          const Loads                &loads,
                          const std::optional<double> time,
                          Results                    &results) const
  {
    results.fourier = thermal(seen, loads, time);
    results.fields.nodal.push_back(
      temperature_field("temperature_fourier", seen.theta.data()));
    results.fields.nodal.push_back(
      flux_field("heat_flux_fourier", seen.heat_flux));
  }

  void
  Evaluation::add_modes(const std::vector<Vector3> &mode_fluxes,
                        Results                    &results) const
  {
    results.mode_flux.resize(p.problem.material.modes.size());
    std::set<std::optional<double>> bulk_values;
    for (std::size_t r = 0; r < p.media.size(); ++r)
      {
        const RegionLayout::Region &region   = grid.layout.regions[r];
        const Material             &material = material_of(p.problem, region);
        Results::Region             part{material.modes, {}, {}, {}};
        if (const Tensor3 kappa = BulkTensors(material).conductivity();
            kappa.allFinite())
          part.kappa_bulk = drive && material.crystal ?
                              dot(drive->axis, kappa * drive->axis) :
                              kappa.trace() / material.dimension;
        if (material.crystal && part.kappa_bulk && p.media.size() == 1)
          results.kappa_tensor = conductivity_tensor(material);
        bulk_values.insert(part.kappa_bulk);

        for (std::size_t m = 0; m < material.modes.size(); ++m)
          {
            part.mode_flux.push_back(scales.heat_flux() / grid.volume *
                                     mode_fluxes[r * p.media.width + m]);
            if (drive)
              part.mode_kappa.push_back(conductivity(part.mode_flux[m]));
            if (region.given == no_index)
              results.mode_flux[m] += part.mode_flux[m];
          }
        if (grid.layout.is_divided())
          results.regions[region.name] = part;
      }

    if (bulk_values.size() == 1)
      results.kappa_bulk = *bulk_values.begin();
    for (std::size_t m = 0; drive && m < results.mode_flux.size(); ++m)
      results.mode_kappa.push_back(conductivity(results.mode_flux[m]));
  }

  Results
  Evaluation::kinetic_results(Observation                 seen,
                              const Loads                &loads,
                              const std::optional<double> time) const
  {
    const std::vector<double> offsets = p.floating.means(seen.theta.data());
    for (std::vector<double> *const theta :
         {&seen.theta, &seen.theta_resistive, &seen.theta_normal})
      p.floating.subtract(offsets, theta->data());

    Results results;
    static_cast<Thermal &>(results) = thermal(seen, loads, time);
    results.heat_flow_unit = detail::heat_flow_unit(p.media[0], grid.dimension);
    results.unknowns       = std::uint64_t(p.n_unknowns());
    add_modes(seen.mode_fluxes, results);

    results.fields.space = p.geometry->space->discretization;
    results.fields.nodal = {
      temperature_field("temperature", seen.theta.data()),
      flux_field("heat_flux", seen.heat_flux),
      vector_field("drift_velocity",
                   seen.drift.empty() ? nullptr : seen.drift.data(),
                   1 / (scales.slowness * p.media[0].reference_temperature)),
      temperature_field("temperature_resistive", seen.theta_resistive.data()),
      temperature_field("temperature_normal", seen.theta_normal.data())};
    for (const auto &[branch, flux] : seen.branch_fluxes)
      results.fields.nodal.push_back(flux_field("heat_flux_" + branch, flux));
    return results;
  }
} // namespace PhononGSIS::detail
