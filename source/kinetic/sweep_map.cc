#include "kinetic/cuts.h"
#include "kinetic/sweep_map.h"
#include "material/coefficients.h"

#include <set>
#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    std::vector<Inlet>
    all_inlets(const PhaseSpace &phase_space, const Walls &walls)
    {
      std::vector<Inlet> inlets = walls.inlets;
      for (const Inlet &inlet : cut_inlets(phase_space))
        inlets.push_back(inlet);
      return inlets;
    }

    StateLayout
    make_layout(const PhaseSpace &phase_space, const std::size_t n_inlets)
    {
      const bool normal = phase_space.material.has_normal_scattering();
      return {phase_space.grid.n_dofs,
              normal && phase_space.material.has_resistive_scattering() ? 2U :
                                                                          1U,
              normal ? phase_space.grid.dimension : 0,
              n_inlets,
              phase_space.port_size()};
    }

    /** The moment with the weights C @p factor(mode) / @p divisor. */
    template <typename Factor>
    Moment
    make_moment(const Material &material,
                const Factor   &factor,
                const double    divisor,
                const bool      directional)
    {
      Moment moment{{}, directional};
      for (const Mode &mode : material.modes)
        moment.weights.push_back(mode.heat_capacity * factor(mode) / divisor);
      return moment;
    }

    template <typename Factor>
    Moment
    weighted_mean(const Material &material, const Factor &factor)
    {
      return make_moment(material,
                         factor,
                         material.sum([&](const Mode &m) {
                           return m.heat_capacity * factor(m);
                         }),
                         false);
    }

    Moment
    temperature_moment(const Material &material)
    {
      return weighted_mean(material, [](const Mode & /*mode*/) { return 1.; });
    }

    /** theta_R, theta_N and U. Without any scattering, theta stands in. */
    std::vector<Moment>
    make_state_moments(const Material &material)
    {
      std::vector<Moment> moments;
      if (material.has_resistive_scattering())
        moments.push_back(weighted_mean(
          material, [](const Mode &m) { return m.resistive_rate; }));
      if (material.has_normal_scattering())
        {
          moments.push_back(weighted_mean(
            material, [](const Mode &m) { return m.normal_rate; }));
          const double inertia = material.sum([](const Mode &m) {
            return m.heat_capacity * m.normal_rate * m.slowness * m.slowness;
          });
          moments.push_back(make_moment(
            material,
            [](const Mode &m) { return m.normal_rate * m.slowness; },
            inertia / material.dimension,
            true));
        }
      if (moments.empty())
        moments.push_back(temperature_moment(material));
      return moments;
    }

    /** The sum of C v w (s.n) value dS over a port, with n out of side 0. */
    double
    energy_through(const PhaseSpace          &phase_space,
                   const unsigned int         face,
                   const unsigned int         direction,
                   const double              *port,
                   const std::vector<double> &offsets)
    {
      const auto &[s, weight] = phase_space.directions[direction];
      double energy           = 0;
      for (unsigned int k = 0; k < phase_space.grid.n_face_points; ++k)
        {
          const FacePoint &point = phase_space.grid.point(face, k);
          const double     mean  = phase_space.material.sum([&](const Mode &m) {
            return m.heat_capacity * m.velocity * *port++;
          });
          energy +=
            weight * dot(s, point.normal) * point.weight * (mean + offsets[k]);
        }
      return energy;
    }
  } // namespace

  SweepMap::SweepMap(const PhaseSpace      &phase_space,
                     const Walls           &walls,
                     std::vector<double>    heating,
                     std::unique_ptr<Sweep> sweep)
    : phase_space(phase_space)
    , walls(walls)
    , heating(std::move(heating))
    , inlets(all_inlets(phase_space, walls))
    , layout(make_layout(phase_space, inlets.size()))
    , sweep(std::move(sweep))
    , ports(phase_space.order.n_ports() * phase_space.port_size())
    , state_moments(make_state_moments(phase_space.material))
  {}

  std::pair<SweepResult, HeatFlows>
  SweepMap::run(const State               &x,
                const bool                 driven,
                const std::vector<Moment> &moments,
                State                     &r)
  {
    const double *const theta = x.data();
    std::vector<double> exchange(layout.n_dofs);
    for (std::size_t i = 0; i < layout.n_dofs; ++i)
      exchange[i] = x[layout.theta_normal() + i] - theta[i];

    SweepSources sources;
    sources.theta    = theta;
    sources.exchange = layout.n_temperatures > 1 ? exchange.data() : nullptr;
    sources.drift    = layout.n_drifts > 0 ? &x[layout.drift()] : nullptr;
    sources.heating  = driven && !heating.empty() ? heating.data() : nullptr;
    const FaceTemperatures on_faces(phase_space.grid, theta, driven);
    sources.faces = &on_faces;

    const std::size_t wall_part = layout.lagged(),
                      cut_part  = layout.lagged(walls.inlets.size());
    walls.impose(theta, x.data() + wall_part, driven, ports);
    impose_cuts(phase_space, on_faces, x.data() + cut_part, ports);

    SweepResult result = sweep->run(sources, moments, ports);

    // The moments are of f - theta, so that of theta_R is its residual as it
    // is.
    r.resize(layout.size());
    auto next = r.begin();
    for (std::size_t i = 0; i < state_moments.size(); ++i)
      next =
        std::copy(result.moments[i].begin(), result.moments[i].end(), next);
    for (std::size_t i = 0; i < layout.n_dofs; ++i)
      r[layout.theta_normal() + i] -= exchange[i];
    for (std::size_t i = layout.drift(); i < layout.lagged(); ++i)
      r[i] -= x[i];

    walls.residual(theta, x.data() + wall_part, ports, r.data() + wall_part);
    cut_residual(phase_space, ports, r.data() + cut_part);

    phase_space.grid.ranks.sum(result.mode_currents[0].components.data(),
                               3 * result.mode_currents.size());
    HeatFlows      flows{boundary_heat_flows(on_faces), {}};
    const Vector3 *current = result.mode_currents.data();
    for (const Mode &mode : phase_space.material.modes)
      flows.flux_integral += mode.heat_capacity * mode.velocity * *current++;
    return {std::move(result), std::move(flows)};
  }

  HeatFlows
  SweepMap::homogeneous_residual(const State &x, State &r)
  {
    return run(x, false, state_moments, r).second;
  }

  Observation
  SweepMap::residual(const State &x, State &r, const bool by_branch)
  {
    const Material       &material = phase_space.material;
    std::set<std::string> branches;
    for (const Mode &mode : material.modes)
      if (by_branch && !mode.branch.empty())
        branches.insert(mode.branch);

    std::vector<Moment> moments = state_moments;
    moments.push_back(temperature_moment(material));
    moments.push_back(make_moment(
      material, [](const Mode &m) { return m.velocity; }, 1, true));
    for (const std::string &branch : branches)
      moments.push_back(make_moment(
        material,
        [&](const Mode &m) { return m.branch == branch ? m.velocity : 0; },
        1,
        true));

    auto [result, flows] = run(x, true, moments, r);

    Observation seen;
    seen.flows = std::move(flows);
    for (std::size_t i = 0; i < layout.lagged(); ++i)
      seen.fields.push_back(x[i] + r[i]);
    auto moment = result.moments.begin() + state_moments.size();
    seen.theta  = std::move(*moment++);
    for (std::size_t i = 0; i < layout.n_dofs; ++i)
      seen.theta[i] += x[i];
    seen.heat_flux = std::move(*moment++);
    for (const std::string &branch : branches)
      seen.branch_fluxes[branch] = std::move(*moment++);
    for (unsigned int m = 0; m < material.modes.size(); ++m)
      seen.mode_fluxes.push_back(material.modes[m].heat_capacity *
                                 material.modes[m].velocity *
                                 result.mode_currents[m]);
    return seen;
  }

  std::vector<double>
  SweepMap::boundary_heat_flows(const FaceTemperatures &theta) const
  {
    // A temperature that all directions share carries no heat, so each face can
    // count from its own theta. Lagged inflow counts as the outflow would renew
    // it: in a large sample, even a tiny residual there would be a large flux.
    const Grid               &grid  = phase_space.grid;
    const SweepOrder         &order = phase_space.order;
    const std::vector<double> none(grid.n_face_points);
    const auto                port = [&](const std::size_t index) {
      return &ports[index * phase_space.port_size()];
    };

    std::vector<double> flows(2 * grid.faces.size());
    for (std::size_t w = 0; w < walls.all.size(); ++w)
      {
        const Walls::Wall &wall = walls.all[w];
        flows[2 * wall.face]    = theta.with_drops ? wall.heat_input : 0;
        for (unsigned int j = 0;
             wall.absorbs() && j < phase_space.directions.size();
             ++j)
          flows[2 * wall.face] -= energy_through(
            phase_space, wall.face, j, port(order.wall_port(w, j)), none);
      }

    for (std::size_t c = 0; c < order.cuts.size(); ++c)
      if (const auto &[face, direction, side] = order.cuts[c];
          grid.faces[face].is_periodic())
        {
          std::vector<double> jumps(grid.n_face_points);
          for (unsigned int k = 0; side == 0 && k < jumps.size(); ++k)
            jumps[k] = theta.jump(face, k);
          const double outward = energy_through(
            phase_space, face, direction, port(order.cut_port(c) + 1), jumps);
          flows[2 * face] -= outward;
          flows[2 * face + 1] += outward;
        }
    grid.add_across(flows);

    std::vector<double> entering;
    entering.reserve(grid.boundary.size());
    for (const auto &[face, side, patch] : grid.boundary)
      entering.push_back(flows[2 * face + side]);
    return entering;
  }

  State
  SweepMap::norm_factors() const
  {
    const Grid &grid = phase_space.grid;
    State       factors(layout.lagged(), 1 / std::sqrt(grid.volume));

    // Lagged values count by the flux that they carry, against that of all
    // phonons that enter through the boundary.
    double entering = 0;
    for (const Grid::BoundaryFace &boundary : grid.boundary)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        entering += grid.point(boundary.face, k).weight *
                    inflow_share(phase_space.material);
    entering = grid.ranks.sum(entering);

    // No factor may be zero, since the iteration divides by them.
    factors.reserve(layout.size());
    for (const Inlet &inlet : inlets)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        for (const Mode &mode : phase_space.material.modes)
          factors.push_back(
            std::sqrt(std::max(inlet.flux() * grid.point(inlet.face, k).weight *
                                 mode.heat_capacity * mode.velocity / entering,
                               1e-100)));
    return factors;
  }
} // namespace PhononGSIS::detail
