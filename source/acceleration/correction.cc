#include "acceleration/correction.h"
#include "acceleration/synthetic_law.h"
#include "support/cache.h"
#include "support/parallel.h"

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
    make_system(const TransportOperator   &transport,
                const Walls               &walls,
                const FloatingParts       &floating,
                const ClosureCoefficients &closure,
                const TraceSolver          method,
                const Cache               &cache)
    {
      const Grid     &grid = transport.phase_space.grid;
      ConservationLaw law =
        synthetic_law(closure, transport.phase_space, walls);
      law.anchors = floating.anchors;

      Fingerprint inputs;
      inputs << grid.serial_number << method
             << transport.phase_space.medium.flux_weights << law.n_components
             << law.anchors << closure.kappa << closure.b << closure.gamma
             << closure.eta << closure.shear << closure.transposed_shear
             << closure.bulk << closure.drift_shares;

      for (const Walls::Wall &wall : walls.all)
        inputs << wall.absorbs() << wall.specularity;
      return cache.get<HdgSystem>(
        inputs,
        [&] { return std::make_shared<const HdgSystem>(grid, law, method); },
        grid.ranks);
    }
  } // namespace

  SyntheticCorrection::SyntheticCorrection(const TransportOperator &transport,
                                           const Walls             &walls,
                                           const FloatingParts     &floating,
                                           ClosureCoefficients coefficients,
                                           const TraceSolver   method,
                                           const Cache        &cache)
    : is_inexact(method == TraceSolver::multigrid)
    , transport(transport)
    , grid(transport.phase_space.grid)
    , layout(transport.layout)
    , walls(walls)
    , floating(floating)
    , closure(std::move(coefficients))
    , n_components(1 + layout.n_drifts)
    , system(make_system(transport, walls, floating, closure, method, cache))
  {}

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
    const Medium         &medium = transport.phase_space.medium;
    const Eigen::VectorXd momenta =
      as_vector(medium.flux_weights)
        .cwiseProduct(as_vector(closure.drift_shares));
    std::vector<double>   emitted(2 * grid.faces.size());
    const ConstFaceValues rho = layout.lagged(r);
    for (std::size_t i = 0; i < rho.n_rows; ++i)
      for (unsigned int k = 0; k < rho.n_points; ++k)
        {
          const LaggedInflow &inflow = transport.inflows[i];
          const FacePoint    &point  = grid.point(inflow.face, k);
          const double        energy =
            inflow.flux_at(point.normal) * medium.flux_of(rho(i, k));
          const double momentum =
            layout.n_drifts > 0 ? momenta.dot(as_vector(rho(i, k), rho.width)) :
                                  0;

          double *const g = source.faces(inflow.face, k);
          g[0] += energy;
          for (unsigned int d = 0; d < layout.n_drifts; ++d)
            g[1 + d] += inflow.momentum[d] * momentum;
          emitted[2 * inflow.face + inflow.side] += energy * point.weight;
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
      for (unsigned int d = 0; d < layout.n_drifts; ++d)
        add_product(closure.dilatation,
                    grid.operators[cell.operators].derivative(d),
                    &change.cells[(1 + d) * grid.n_dofs + cell.first_dof],
                    &r[cell.first_dof]);
  }

  void
  SyntheticCorrection::add_to_lagged_values(const HdgFields           &change,
                                            const std::vector<double> &means,
                                            const FaceValues lagged) const
  {
    // The lagged values gain the local equilibrium theta + share s.U of the
    // trace.
    parallel_for(transport.inflows.size(), [&](const std::size_t i) {
      const LaggedInflow &inflow = transport.inflows[i];
      const unsigned int  part =
        floating.part_of_cell[grid.faces[inflow.face].cell[inflow.side]];
      double *value = lagged(i);

      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        {
          const double *const trace = change.faces(inflow.face, k);
          const double theta = trace[0] - (part != no_index ? means[part] : 0);
          double       drift = 0;
          for (unsigned int d = 0; d < layout.n_drifts; ++d)
            drift += inflow.drift_response[d] * trace[1 + d];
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
    for (const auto &further : long_flights)
      further->apply(layout.lagged(r), change, flows);

    const TraceSystemSolver::Effort effort =
      system->solve_all(fields, false, multigrid_accuracy);
    most_trace_iterations = std::max(most_trace_iterations, effort.iterations);
    has_failed            = effort.has_failed;

    // A reflecting wall passes just the prescribed heat, not a rounding error
    // more.
    flows.add(-1, {change.outflows, {}});
    const Walls::Wall *wall = walls.all.data();
    for (std::size_t i = 0; i < grid.boundary.size(); ++i)
      if (grid.faces[grid.boundary[i].face].is_wall() && !(wall++)->absorbs())
        flows.boundary[i] = 0;

    const std::vector<double> means = floating.means(change.cells.data());
    floating.subtract(means, change.cells.data());

    add_to_fields(change, r);
    add_to_lagged_values(change, means, layout.lagged(r));
    return flows;
  }
} // namespace PhononGSIS::detail
