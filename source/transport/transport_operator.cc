#include "materials/coefficients.h"
#include "transport/transport_operator.h"

#include <algorithm>
#include <deque>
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

  void
  Observation::add(const double factor, const Observation &other)
  {
    for (const auto field : {&Observation::theta,
                             &Observation::theta_resistive,
                             &Observation::theta_normal,
                             &Observation::drift,
                             &Observation::heat_flux})
      add_scaled(factor, other.*field, this->*field);
    for (const auto &[branch, flux] : other.branch_fluxes)
      add_scaled(factor, flux, branch_fluxes[branch]);
    mode_fluxes.resize(other.mode_fluxes.size());
    for (std::size_t m = 0; m < mode_fluxes.size(); ++m)
      mode_fluxes[m] += factor * other.mode_fluxes[m];
    flows.add(factor, other.flows);
  }

  TransportOperator::TransportOperator(
    const PhaseSpace                 &phase_space,
    std::vector<const FaceCoupling *> given_couplings,
    const unsigned int                n_parts,
    std::shared_ptr<Sweep>            sweep)
    : phase_space(phase_space)
    , couplings(std::move(given_couplings))
    , inflows(all_inflows(couplings))
    , layout{phase_space.grid.n_dofs,
             phase_space.media.n_temperatures,
             phase_space.media.has_drift ? phase_space.grid.dimension : 0,
             inflows.size(),
             phase_space.grid.n_face_points,
             phase_space.media.width,
             n_parts}
    , loads(n_parts)
    , sweep(std::move(sweep))
  {
    for (unsigned int part = 0; part < n_parts; ++part)
      face_fluxes.push_back(
        phase_space.face_array(phase_space.order.n_fluxes()));
  }

  std::vector<double>
  TransportOperator::net_heating(const State        &x,
                                 const unsigned int  part,
                                 std::vector<double> net) const
  {
    if (!phase_space.media.has_loss && rate == 0.)
      return net;

    net.resize(layout.n_dofs);
    const Grid &grid = phase_space.grid;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        const Medium &medium = phase_space.medium_of(cell);
        for_each_term((medium.loss_rate + rate) * medium.total_capacity,
                      layout.n_parts,
                      [&](const unsigned int to,
                          const unsigned int from,
                          const double       factor) {
                        if (to == part)
                          grid.on_cell(net.data(), cell) -=
                            factor * grid.on_cell(&x[layout.start(from)], cell);
                      });
      }
    return net;
  }

  std::pair<std::vector<SweepResult>, PartFlows>
  TransportOperator::run(const State               &x,
                         const bool                 is_driven,
                         const std::vector<Moment> &moments,
                         State                     &r)
  {
    // The state's fields are the sources, and its lagged values the inflow.
    const Loads                     none;
    std::deque<FaceTemperatures>    thetas;
    std::deque<std::vector<double>> fields;
    SweepSources sources{{}, rate, is_driven ? storage : StepStorage()};
    for (unsigned int part = 0; part < layout.n_parts; ++part)
      {
        const double *const own  = &x[layout.start(part)];
        const Loads        &load = is_driven ? loads[part] : none;
        SweepPart           given{own,
                        thetas.emplace_back(phase_space.grid, own, load),
                        face_fluxes[part]};
        if (layout.n_temperatures > 1)
          {
            std::vector<double> &exchange = fields.emplace_back(layout.n_dofs);
            std::transform(own + layout.theta_normal(),
                           own + layout.drift(),
                           own,
                           exchange.begin(),
                           std::minus<>());
            given.fields[Medium::exchange] = exchange.data();
          }
        if (layout.n_drifts > 0)
          given.fields[Medium::drift] = own + layout.drift();
        if (const std::vector<double> &net =
              fields.emplace_back(net_heating(x, part, load.heating));
            !net.empty())
          given.fields[Medium::heating] = net.data();
        sources.parts.push_back(given);

        std::size_t first = 0;
        for (const FaceCoupling *const coupling : couplings)
          {
            coupling->impose(
              given.theta_on_faces,
              layout.lagged(x, part).rows(first, coupling->inflows.size()),
              given.face_fluxes);
            first += coupling->inflows.size();
          }
      }

    std::vector<SweepResult> results = sweep->run(sources, moments);

    r.resize(layout.size());
    PartFlows flows;
    for (unsigned int part = 0; part < layout.n_parts; ++part)
      flows.push_back(
        finish_part(x, part, sources.parts[part], results[part], r));
    return {std::move(results), std::move(flows)};
  }

  HeatFlows
  TransportOperator::finish_part(const State       &x,
                                 const unsigned int part,
                                 const SweepPart   &given,
                                 SweepResult       &result,
                                 State             &r) const
  {
    const Grid &grid = phase_space.grid;

    // The moments are of f - theta_R, so that of theta_R is its residual as it
    // is.
    double *const own = &r[layout.start(part)], *next = own;
    for (std::size_t i = 0; i < phase_space.media.collision_moments.size(); ++i)
      next =
        std::copy(result.moments[i].begin(), result.moments[i].end(), next);
    std::fill(next, r.data() + layout.start(part + 1), 0.);
    for (std::size_t i = 0; i < layout.n_dofs && layout.n_temperatures > 1; ++i)
      own[layout.theta_normal() + i] -= given.fields[Medium::exchange][i];
    for (std::size_t i = layout.drift(); i < layout.n_field_values(); ++i)
      own[i] -= given.theta[i];

    std::vector<double> entering(2 * grid.faces.size());
    std::size_t         first = 0;
    for (const FaceCoupling *const coupling : couplings)
      {
        const std::size_t n = coupling->inflows.size();
        coupling->residual(given.theta_on_faces,
                           layout.lagged(x, part).rows(first, n),
                           given.face_fluxes,
                           layout.lagged(r, part).rows(first, n));
        coupling->add_heat_flows(
          given.theta_on_faces, given.face_fluxes, entering);
        first += n;
      }
    grid.add_across(entering);
    grid.ranks.sum(result.mode_currents[0].components.data(),
                   3 * result.mode_currents.size());

    HeatFlows flows;
    for (const auto &[face, side, account] : grid.accounted)
      flows.boundary.push_back(entering[2 * face + side]);
    for (const Vector3 &current : result.mode_currents)
      flows.flux_integral += current;
    return flows;
  }

  PartFlows
  TransportOperator::homogeneous_residual(const State &x, State &r)
  {
    return run(x, false, phase_space.media.collision_moments, r).second;
  }

  std::vector<Observation>
  TransportOperator::residual(const State &x, State &r, const bool by_branch)
  {
    const Media          &media = phase_space.media;
    std::set<std::string> branches;
    for (const Medium &medium : media)
      for (const Mode &mode : medium.modes)
        if (by_branch && !mode.branch.empty())
          branches.insert(mode.branch);

    std::vector<Moment> moments = media.collision_moments;
    moments.insert(moments.end(), {media.temperature, Media::heat_flux()});
    for (const std::string &branch : branches)
      moments.push_back(Media::heat_flux(branch));

    auto [results, flows] = run(x, true, moments, r);
    std::vector<Observation> seen;
    for (unsigned int part = 0; part < layout.n_parts; ++part)
      {
        seen.push_back(observe(&x[layout.start(part)],
                               &r[layout.start(part)],
                               branches,
                               std::move(results[part])));
        seen.back().flows = std::move(flows[part]);
      }
    return seen;
  }

  Observation
  TransportOperator::observe(const double                *x,
                             const double                *r,
                             const std::set<std::string> &branches,
                             SweepResult                  result) const
  {
    Observation seen;
    auto        moment =
      result.moments.begin() + phase_space.media.collision_moments.size();
    seen.theta = std::move(*moment++);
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
                  inflow.served->flux_weights[m] / medium.total_flux :
                  0;
              factors.push_back(std::sqrt(
                std::max(inflow.flux() * grid.point(inflow.face, k).weight *
                           share / entering,
                         1e-100)));
            }
      }
    factors.resize(layout.size());
    std::copy_n(factors.begin(),
                layout.size() - layout.start(1),
                factors.begin() + layout.start(1));
    return factors;
  }
} // namespace PhononGSIS::detail
