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
             phase_space.media.n_temperatures,
             phase_space.media.has_drift ? phase_space.grid.dimension : 0,
             inflows.size(),
             phase_space.grid.n_face_points,
             phase_space.media.width}
    , sweep(std::move(sweep))
    , face_fluxes(phase_space.face_array(phase_space.order.n_fluxes()))
  {}

  std::vector<double>
  TransportOperator::net_heating(const State &x, const bool is_driven) const
  {
    std::vector<double> net = is_driven ? heating : std::vector<double>();
    if (!phase_space.media.has_loss)
      return net;

    net.resize(layout.n_dofs);
    const Grid &grid = phase_space.grid;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        const Medium &medium = phase_space.medium_of(cell);
        grid.on_cell(net.data(), cell) -= medium.loss_rate *
                                          medium.total_capacity *
                                          grid.on_cell(x.data(), cell);
      }
    return net;
  }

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
    const std::vector<double> net = net_heating(x, is_driven);
    const FaceTemperatures    theta(grid, x.data(), is_driven);
    SweepSources              sources{x.data(), theta};
    sources.fields[Medium::exchange] =
      layout.n_temperatures > 1 ? exchange.data() : nullptr;
    sources.fields[Medium::drift] =
      layout.n_drifts > 0 ? &x[layout.drift()] : nullptr;
    sources.fields[Medium::heating] = net.empty() ? nullptr : net.data();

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
    for (std::size_t i = 0; i < phase_space.media.collision_moments.size(); ++i)
      next =
        std::copy(result.moments[i].begin(), result.moments[i].end(), next);
    std::fill(next, r.end(), 0.);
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
    for (const auto &[face, side, account] : grid.accounted)
      flows.boundary.push_back(entering[2 * face + side]);
    const Moment heat_flux = phase_space.media.heat_flux();
    for (std::size_t m = 0; m < heat_flux.weights.size(); ++m)
      {
        result.mode_currents[m] =
          heat_flux.weights[m] * result.mode_currents[m];
        flows.flux_integral += result.mode_currents[m];
      }
    return {std::move(result), std::move(flows)};
  }

  HeatFlows
  TransportOperator::homogeneous_residual(const State &x, State &r)
  {
    return run(x, false, phase_space.media.collision_moments, r).second;
  }

  Observation
  TransportOperator::residual(const State &x, State &r, const bool by_branch)
  {
    const Media          &media = phase_space.media;
    std::set<std::string> branches;
    for (const Medium &medium : media)
      for (const Mode &mode : medium.modes)
        if (by_branch && !mode.branch.empty())
          branches.insert(mode.branch);

    std::vector<Moment> moments = media.collision_moments;
    moments.insert(moments.end(), {media.temperature, media.heat_flux()});
    for (const std::string &branch : branches)
      moments.push_back(media.heat_flux(branch));

    auto [result, flows] = run(x, true, moments, r);

    Observation seen;
    seen.flows  = std::move(flows);
    auto moment = result.moments.begin() + media.collision_moments.size();
    seen.theta  = std::move(*moment++);
    for (std::size_t i = 0; i < layout.n_dofs; ++i)
      seen.theta[i] += x[i];
    seen.heat_flux = std::move(*moment++);
    for (const std::string &branch : branches)
      seen.branch_fluxes[branch] = std::move(*moment++);
    seen.mode_fluxes = std::move(result.mode_currents);

    const auto renewed = [&](const std::size_t  first,
                             const unsigned int n_fields) {
      std::vector<double> field(n_fields * layout.n_dofs);
      for (std::size_t i = 0; i < field.size(); ++i)
        field[i] = x[first + i] + r[first + i];
      return field;
    };
    seen.theta_resistive = renewed(0, 1);
    seen.theta_normal    = renewed(layout.theta_normal(), 1);
    seen.drift           = renewed(layout.drift(), layout.n_drifts);

    const Grid &grid = phase_space.grid;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        if (phase_space.medium_of(cell).resistive_weight == 0)
          grid.on_cell(seen.theta_resistive.data(), cell) =
            grid.on_cell(seen.theta.data(), cell);
        if (phase_space.medium_of(cell).normal_weight == 0)
          grid.on_cell(seen.theta_normal.data(), cell) =
            grid.on_cell(seen.theta.data(), cell);
      }
    return seen;
  }

  State
  TransportOperator::norm_factors() const
  {
    const Grid &grid = phase_space.grid;
    State       factors(layout.n_field_values(), 1 / std::sqrt(grid.volume));

    // Lagged values count by the flux that they carry, against that of all
    // phonons that enter through the boundary and the interfaces.
    double entering = 0;
    for (const Grid::AccountedSide &boundary : grid.accounted)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        entering += grid.point(boundary.face, k).weight *
                    inflow_share(phase_space.media[0]);
    entering = grid.ranks.sum(entering);

    // No factor may be zero, since the iteration divides by them.
    factors.reserve(layout.size());
    for (const LaggedInflow &inflow : inflows)
      {
        const Medium &medium = phase_space.medium_at(inflow.face, inflow.side);
        for (unsigned int k = 0; k < grid.n_face_points; ++k)
          for (unsigned int m = 0; m < layout.n_modes; ++m)
            {
              const double share =
                m < medium.modes.size() ?
                  medium.flux_weights[m] / medium.total_flux :
                  0;
              factors.push_back(std::sqrt(
                std::max(inflow.flux() * grid.point(inflow.face, k).weight *
                           share / entering,
                         1e-100)));
            }
      }
    return factors;
  }
} // namespace PhononGSIS::detail
