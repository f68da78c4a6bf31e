#include "base/parallel.h"
#include "base/reuse.h"
#include "synthetic/correction.h"
#include "synthetic/synthetic_law.h"

#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The outer iteration makes up for the rest. */
    constexpr double multigrid_accuracy = 1e-3;

    /**
     * Within a study, points that differ only in temperatures, fluxes or
     * heating share one factorization.
     */
    std::shared_ptr<const HdgSystem>
    make_system(const SweepMap            &map,
                const FloatingParts       &floating,
                const ClosureCoefficients &closure,
                const TraceSolver          method)
    {
      const Grid     &grid = map.phase_space.grid;
      ConservationLaw law  = synthetic_law(closure, map.phase_space, map.walls);
      law.anchors          = floating.anchors;

      Fingerprint inputs;
      inputs << grid.serial_number << method << law.n_components << law.anchors
             << closure.kappa << closure.b << closure.gamma << closure.eta
             << closure.shear << closure.transposed_shear << closure.bulk
             << closure.drift_shares;
      for (const Mode &mode : map.phase_space.material.modes)
        inputs << mode.heat_capacity * mode.velocity;
      for (const Walls::Wall &wall : map.walls.all)
        inputs << wall.absorbs() << wall.specularity;
      return Reuse::get<HdgSystem>(
        inputs,
        [&] { return std::make_shared<const HdgSystem>(grid, law, method); },
        grid.ranks);
    }
  } // namespace

  SyntheticCorrection::SyntheticCorrection(const SweepMap      &map,
                                           const FloatingParts &floating,
                                           const Settings      &settings)
    : is_inexact(settings.method == TraceSolver::multigrid)
    , map(map)
    , grid(map.phase_space.grid)
    , layout(map.layout)
    , floating(floating)
    , closure(settings.closure,
              map.phase_space.material,
              1,
              settings.for_gmres ?
                std::optional(mean_chord(map.phase_space, map.walls)) :
                std::nullopt)
    , n_components(1 + layout.n_drifts)
    , system(make_system(map, floating, closure, settings.method))
  {
    if (settings.for_gmres && PeriodicLoops::are_worthwhile(map.phase_space))
      loops.emplace(map.phase_space, map.walls);
    if (settings.for_gmres)
      wall_diffusion.emplace(map, settings.spare_systems);
  }

  HdgFields
  SyntheticCorrection::sources(const State &r, HeatFlows &flows) const
  {
    HdgFields source(grid, n_components);
    for (std::size_t i = 0; i < grid.n_dofs; ++i)
      source.cells[i] = closure.resistive_weight * r[i] +
                        closure.normal_weight * r[layout.theta_normal() + i];
    for (std::size_t i = 0; i < layout.n_drifts * grid.n_dofs; ++i)
      source.cells[grid.n_dofs + i] =
        closure.momentum_weight * r[layout.drift() + i];

    // The residual of the lagged inflow is energy and momentum that a face
    // emits.
    std::vector<double> energies, momenta;
    for (const Mode &mode : map.phase_space.material.modes)
      {
        momenta.push_back(mode.heat_capacity * mode.velocity *
                          closure.drift_shares[energies.size()]);
        energies.push_back(mode.heat_capacity * mode.velocity);
      }
    std::vector<double> emitted(2 * grid.faces.size());
    const double       *rho = r.data() + layout.lagged();
    for (const Inlet &inlet : map.inlets)
      for (unsigned int k = 0; k < grid.n_face_points;
           ++k, rho += energies.size())
        {
          double *const g =
            &source.faces[(std::size_t(inlet.face) * grid.n_face_points + k) *
                          n_components];
          const FacePoint &point = grid.point(inlet.face, k);
          const double     energy =
            inlet.flux_at(point.normal) *
            std::transform_reduce(energies.begin(), energies.end(), rho, 0.);
          g[0] += energy;
          emitted[2 * inlet.face + inlet.side] += energy * point.weight;
          const double momentum =
            layout.n_drifts > 0 ?
              std::transform_reduce(momenta.begin(), momenta.end(), rho, 0.) :
              0;
          for (unsigned int d = 0; d < layout.n_drifts; ++d)
            g[1 + d] += inlet.momentum[d] * momentum;
        }

    // A sweep's flows count the renewed inflow, which the cells did not get.
    for (const auto &[face, side, patch] : grid.boundary)
      flows.boundary.push_back(-emitted[2 * face + side]);
    return source;
  }

  void
  SyntheticCorrection::add_to_fields(const HdgFields &change, State &r) const
  {
    for (unsigned int t = 0; t < layout.n_temperatures; ++t)
      for (std::size_t i = 0; i < grid.n_dofs; ++i)
        r[t * grid.n_dofs + i] += change.cells[i];
    for (std::size_t i = 0; i < layout.n_drifts * grid.n_dofs; ++i)
      r[layout.drift() + i] += change.cells[grid.n_dofs + i];

    if (closure.dilatation == 0)
      return;
    for (const Grid::Cell &cell : grid.cells)
      {
        const CellOperators &ops = grid.operators[cell.operators];
        for (unsigned int d = 0; d < layout.n_drifts; ++d)
          for (unsigned int i = 0; i < ops.n_dofs; ++i)
            r[cell.first_dof + i] +=
              closure.dilatation *
              std::inner_product(
                ops.derivative(d, i),
                ops.derivative(d, i + 1),
                &change.cells[(1 + d) * grid.n_dofs + cell.first_dof],
                0.);
      }
  }

  void
  SyntheticCorrection::add_to_lagged_values(const HdgFields           &change,
                                            const std::vector<double> &means,
                                            State                     &r) const
  {
    parallel_for(map.inlets.size(), [&](const std::size_t i) {
      const Inlet       &inlet = map.inlets[i];
      const unsigned int part =
        floating.part_of_cell[grid.faces[inlet.face].cell[inlet.side]];
      double *value = &r[layout.lagged(i)];

      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        {
          const double *const trace =
            &change.faces[(std::size_t(inlet.face) * grid.n_face_points + k) *
                          n_components];
          const double theta = trace[0] - (part != no_index ? means[part] : 0);
          double       drift = 0;
          for (unsigned int d = 0; d < layout.n_drifts; ++d)
            drift += inlet.drift_response[d] * trace[1 + d];
          for (const double share : closure.drift_shares)
            *value++ += theta + share * drift;
        }
    });
  }

  HeatFlows
  SyntheticCorrection::apply(State &r)
  {
    HeatFlows              flows;
    std::vector<HdgFields> fields;
    HdgFields             &change = fields.emplace_back(sources(r, flows));
    if (wall_diffusion)
      wall_diffusion->apply(r.data() + layout.lagged(), change, flows);

    const FaceSolver::Effort effort =
      system->solve_all(fields, false, multigrid_accuracy);
    most_trace_iterations = std::max(most_trace_iterations, effort.iterations);
    has_failed            = effort.has_failed;

    // A reflecting wall passes just the prescribed heat, not a rounding error
    // more.
    flows.add(-1, {change.outflows, {}});
    const Walls::Wall *wall = map.walls.all.data();
    for (std::size_t i = 0; i < grid.boundary.size(); ++i)
      if (grid.faces[grid.boundary[i].face].is_wall() && !(wall++)->absorbs())
        flows.boundary[i] = 0;

    const std::vector<double> means = floating.means(change.cells.data());
    floating.subtract(means, change.cells.data());
    if (loops)
      loops->apply(r.data() + layout.lagged());
    add_to_fields(change, r);
    add_to_lagged_values(change, means, r);
    return flows;
  }
} // namespace PhononGSIS::detail
