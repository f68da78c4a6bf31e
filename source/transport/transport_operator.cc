#include "materials/coefficients.h"
#include "transport/transport_operator.h"

#include <algorithm>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    std::vector<LaggedInflow>
    all_inflows(const std::vector<const FaceCoupling *> &couplings)
    {
      std::vector<LaggedInflow> all;
      for (const FaceCoupling *const coupling : couplings)
        all.insert(
          all.end(), coupling->inflows.begin(), coupling->inflows.end());
      return all;
    }
  } // namespace

  TransportOperator::TransportOperator(
    const PhaseSpace                 &phase_space,
    std::vector<const FaceCoupling *> given_couplings,
    std::vector<double>               heating,
    std::unique_ptr<Sweep>            sweep)
    : phase_space(phase_space)
    , couplings(std::move(given_couplings))
    , heating(std::move(heating))
    , inflows(all_inflows(couplings))
    , layout{phase_space.grid.n_dofs,
             phase_space.medium.normal_weight > 0 &&
                 phase_space.medium.resistive_weight > 0 ?
               2U :
               1U,
             phase_space.medium.normal_weight > 0 ? phase_space.grid.dimension :
                                                    0,
             inflows.size(),
             phase_space.grid.n_face_points,
             phase_space.n_modes()}
    , sweep(std::move(sweep))
    , face_fluxes(phase_space.face_array(phase_space.order.n_fluxes()))
  {}

  std::pair<SweepResult, HeatFlows>
  TransportOperator::run(const State               &x,
                         const bool                 is_driven,
                         const std::vector<Moment> &moments,
                         State                     &r)
  {
    const Grid &grid = phase_space.grid;

    // The state's fields are the sources, and its lagged values the inflow.
    std::vector<double> exchange(layout.n_dofs);
    for (std::size_t i = 0; i < layout.n_dofs; ++i)
      exchange[i] = x[layout.theta_normal() + i] - x[i];
    const FaceTemperatures theta(grid, x.data(), is_driven);
    SweepSources           sources{x.data(), theta};
    sources.fields[Medium::exchange] =
      layout.n_temperatures > 1 ? exchange.data() : nullptr;
    sources.fields[Medium::drift] =
      layout.n_drifts > 0 ? &x[layout.drift()] : nullptr;
    sources.fields[Medium::heating] =
      is_driven && !heating.empty() ? heating.data() : nullptr;

    std::size_t first = 0;
    for (const FaceCoupling *const coupling : couplings)
      {
        coupling->impose(theta,
                         layout.lagged(x).rows(first, coupling->inflows.size()),
                         face_fluxes);
        first += coupling->inflows.size();
      }

    SweepResult result = sweep->run(sources, moments, face_fluxes);

    // The moments are of f - theta_R, so that of theta_R is its residual as it
    // is.
    r.resize(layout.size());
    auto next = r.begin();
    for (std::size_t i = 0; i < phase_space.medium.collision_moments.size();
         ++i)
      next =
        std::copy(result.moments[i].begin(), result.moments[i].end(), next);
    for (std::size_t i = 0; i < layout.n_dofs; ++i)
      r[layout.theta_normal() + i] -= exchange[i];
    for (std::size_t i = layout.drift(); i < layout.n_field_values(); ++i)
      r[i] -= x[i];

    std::vector<double> entering(2 * grid.faces.size());
    first = 0;
    for (const FaceCoupling *const coupling : couplings)
      {
        const std::size_t n = coupling->inflows.size();
        coupling->residual(theta,
                           layout.lagged(x).rows(first, n),
                           face_fluxes,
                           layout.lagged(r).rows(first, n));
        coupling->add_heat_flows(theta, face_fluxes, entering);
        first += n;
      }

    grid.add_across(entering);
    grid.ranks.sum(result.mode_currents[0].components.data(),
                   3 * result.mode_currents.size());
    HeatFlows flows;
    for (const auto &[face, side, patch] : grid.boundary)
      flows.boundary.push_back(entering[2 * face + side]);
    for (unsigned int m = 0; m < layout.n_modes; ++m)
      flows.flux_integral +=
        phase_space.medium.flux_weights[m] * result.mode_currents[m];
    return {std::move(result), std::move(flows)};
  }

  HeatFlows
  TransportOperator::homogeneous_residual(const State &x, State &r)
  {
    return run(x, false, phase_space.medium.collision_moments, r).second;
  }

  Observation
  TransportOperator::residual(const State &x, State &r, const bool by_branch)
  {
    const Medium         &medium = phase_space.medium;
    std::set<std::string> branches;
    for (const Mode &mode : medium.modes)
      if (by_branch && !mode.branch.empty())
        branches.insert(mode.branch);

    std::vector<Moment> moments = medium.collision_moments;
    moments.insert(moments.end(), {medium.temperature, medium.heat_flux()});
    for (const std::string &branch : branches)
      moments.push_back(medium.heat_flux(branch));

    auto [result, flows] = run(x, true, moments, r);

    Observation seen;
    seen.flows  = std::move(flows);
    auto moment = result.moments.begin() + medium.collision_moments.size();
    seen.theta  = std::move(*moment++);
    for (std::size_t i = 0; i < layout.n_dofs; ++i)
      seen.theta[i] += x[i];
    seen.heat_flux = std::move(*moment++);
    for (const std::string &branch : branches)
      seen.branch_fluxes[branch] = std::move(*moment++);
    for (unsigned int m = 0; m < layout.n_modes; ++m)
      seen.mode_fluxes.push_back(medium.flux_weights[m] *
                                 result.mode_currents[m]);

    const auto renewed = [&](const std::size_t  first,
                             const unsigned int n_fields) {
      std::vector<double> field(n_fields * layout.n_dofs);
      for (std::size_t i = 0; i < field.size(); ++i)
        field[i] = x[first + i] + r[first + i];
      return field;
    };
    seen.theta_resistive =
      medium.resistive_weight > 0 ? renewed(0, 1) : seen.theta;
    seen.theta_normal =
      medium.normal_weight > 0 ? renewed(layout.theta_normal(), 1) : seen.theta;
    seen.drift = renewed(layout.drift(), layout.n_drifts);
    return seen;
  }

  State
  TransportOperator::norm_factors() const
  {
    const Grid &grid = phase_space.grid;
    State       factors(layout.n_field_values(), 1 / std::sqrt(grid.volume));

    // Lagged values count by the flux that they carry, against that of all
    // phonons that enter through the boundary.
    double entering = 0;
    for (const Grid::BoundaryFace &boundary : grid.boundary)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        entering += grid.point(boundary.face, k).weight *
                    inflow_share(phase_space.medium);
    entering = grid.ranks.sum(entering);

    // No factor may be zero, since the iteration divides by them.
    factors.reserve(layout.size());
    for (const LaggedInflow &inflow : inflows)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        for (const double weight : phase_space.medium.flux_weights)
          factors.push_back(std::sqrt(
            std::max(inflow.flux() * grid.point(inflow.face, k).weight *
                       weight / entering,
                     1e-100)));
    return factors;
  }
} // namespace PhononGSIS::detail
