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
    make_system(const TransportOperator                &transport,
                const Walls                            &walls,
                const Interfaces                       &interfaces,
                const FloatingParts                    &floating,
                const std::vector<ClosureCoefficients> &closures,
                const TraceSolver                       method,
                const Cache                            &cache)
    {
      const Grid                  &grid = transport.phase_space.grid;
      std::vector<ConservationLaw> laws;
      Fingerprint                  inputs;
      inputs << grid.serial_number << method << transport.layout.n_drifts
             << floating.anchors;
      for (const ClosureCoefficients &closure : closures)
        {
          const Medium &medium = transport.phase_space.media[laws.size()];
          laws.push_back(synthetic_law(closure,
                                       medium,
                                       transport.layout.n_drifts,
                                       transport.phase_space,
                                       walls,
                                       interfaces));
          inputs << medium.flux_weights << closure.mass << closure.kappa
                 << closure.b << closure.gamma << closure.eta << closure.shear
                 << closure.transposed_shear << closure.bulk
                 << closure.drift_shares;
        }
      for (const Walls::Wall &wall : walls.all)
        inputs << wall.absorbs() << wall.specularity << wall.lost_shares;
      for (const Grid::FaceSide &side : grid.diffuse_sides)
        inputs << interfaces.table_at(side.face).total;
      return cache.get<HdgSystem>(
        inputs,
        [&] {
          return std::make_shared<const HdgSystem>(
            grid, laws, floating.anchors, method);
        },
        grid.ranks);
    }
  } // namespace

  SyntheticCorrection::SyntheticCorrection(
    const TransportOperator         &transport,
    const Walls                     &walls,
    const Interfaces                &interfaces,
    const FloatingParts             &floating,
    std::vector<ClosureCoefficients> coefficients,
    const TraceSolver                method,
    const Cache                     &cache)
    : is_inexact(method == TraceSolver::multigrid)
    , transport(transport)
    , grid(transport.phase_space.grid)
    , layout(transport.layout)
    , walls(walls)
    , floating(floating)
    , closures(std::move(coefficients))
    , n_components(1 + layout.n_drifts)
    , system(make_system(transport,
                         walls,
                         interfaces,
                         floating,
                         closures,
                         method,
                         cache))
  {}

  HdgFields
  SyntheticCorrection::sources(const State &r, HeatFlows &flows) const
  {
    HdgFields source(grid, n_components);
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        const ClosureCoefficients &closure = closures[grid.cells[cell].region];
        grid.on_cell(source.cells.data(), cell) =
          closure.resistive_weight * grid.on_cell(r.data(), cell) +
          closure.normal_weight * grid.on_cell(&r[layout.theta_normal()], cell);
        for (unsigned int d = 0; d < layout.n_drifts; ++d)
          grid.on_cell(&source.cells[(1 + d) * grid.n_dofs], cell) =
            closure.momentum_weight * grid.on_cell(&r[layout.drift(d)], cell);
      }

    // The residual of the lagged inflow is energy and momentum that a face
    // emits.
    const Media                 &media = transport.phase_space.media;
    std::vector<Eigen::VectorXd> momenta;
    for (std::size_t region = 0; region < media.size(); ++region)
      momenta.emplace_back(
        as_vector(media[region].flux_weights)
          .cwiseProduct(as_vector(closures[region].drift_shares)));
    std::vector<double>   emitted(2 * grid.faces.size());
    const ConstFaceValues rho = layout.lagged(r);
    for (std::size_t i = 0; i < rho.n_rows; ++i)
      for (unsigned int k = 0; k < rho.n_points; ++k)
        {
          const LaggedInflow &inflow = transport.inflows[i];
          const FacePoint    &point  = grid.point(inflow.face, k);
          const unsigned int  region =
            grid.faces[inflow.face].region[inflow.side];
          const double energy =
            inflow.flux_at(point.normal) * media[region].flux_of(rho(i, k));
          const double momentum = layout.n_drifts > 0 ?
                                    momenta[region].dot(as_vector(
                                      rho(i, k), momenta[region].size())) :
                                    0;

          double *const g = source.on_side(inflow.face, inflow.side, k);
          g[0] += energy;
          for (unsigned int d = 0; d < layout.n_drifts; ++d)
            g[1 + d] += inflow.momentum[d] * momentum;
          emitted[2 * inflow.face + inflow.side] += energy * point.weight;
        }

    // A sweep's flows count the renewed inflow, which the cells did not get.
    for (const auto &[face, side, account] : grid.accounted)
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

    for (const Grid::Cell &cell : grid.cells)
      for (unsigned int d = 0;
           d < layout.n_drifts && closures[cell.region].dilatation != 0;
           ++d)
        add_product(closures[cell.region].dilatation,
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
      const ClosureCoefficients &closure =
        closures[grid.faces[inflow.face].region[inflow.side]];
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        {
          const double *const trace =
            change.on_side(inflow.face, inflow.side, k);
          const double theta =
            inflow.temperature_response *
            (trace[0] - (part != no_index ? means[part] : 0));
          double drift = 0;
          for (unsigned int d = 0; d < layout.n_drifts; ++d)
            drift += inflow.drift_response[d] * trace[1 + d];

          double *const values = lagged(i, k);
          for (std::size_t m = 0; m < closure.drift_shares.size(); ++m)
            values[m] += closure.temperature_shares[m] * theta +
                         closure.drift_shares[m] * drift;
          for (std::size_t m = 0; m < inflow.flux_response.size(); ++m)
            values[m] += inflow.flux_response[m] *
                         *change.crossing(inflow.face, inflow.side, k);
        }
    });
  }

  HeatFlows
  SyntheticCorrection::apply(State &r)
  {
    HeatFlows              flows;
    std::vector<HdgFields> fields;
    HdgFields             &change   = fields.emplace_back(sources(r, flows));
    FaceArray              residual = transport.phase_space.face_array(
      long_flights.empty() ? 0 : layout.n_inflows);
    std::copy_n(layout.lagged(r).data, residual.size(), residual.data);
    for (const auto &further : long_flights)
      further->apply(residual, layout.lagged(r), change, flows);

    const TraceSystemSolver::Effort effort =
      system->solve_all(fields, false, multigrid_accuracy);
    most_trace_iterations = std::max(most_trace_iterations, effort.iterations);
    has_failed            = effort.has_failed;

    // An adiabatic wall passes just the prescribed heat, not a rounding error
    // more.
    flows.add(-1, {change.outflows, {}});
    const Walls::Wall *wall = walls.all.data();
    for (std::size_t i = 0; i < grid.boundary.size(); ++i)
      if (grid.faces[grid.boundary[i].face].is_wall() && !(wall++)->conducts())
        flows.boundary[i] = 0;

    const std::vector<double> means = floating.means(change.cells.data());
    floating.subtract(means, change.cells.data());

    add_to_fields(change, r);
    add_to_lagged_values(change, means, layout.lagged(r));
    return flows;
  }
} // namespace PhononGSIS::detail
