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
    std::shared_ptr<const ComplexSystem>
    make_system(const TransportOperator                &transport,
                const Walls                            &walls,
                const Interfaces                       &interfaces,
                const std::vector<unsigned int>        &anchors,
                const std::vector<ClosureCoefficients> &closures,
                const TraceSolver                       method,
                const Cache                            &cache)
    {
      const Grid                  &grid = transport.phase_space.grid;
      std::vector<ConservationLaw> laws;
      Fingerprint                  inputs;
      inputs << grid.serial_number << method << transport.layout.n_drifts
             << anchors;
      for (const ClosureCoefficients &closure : closures)
        {
          const Medium &medium = transport.phase_space.media[laws.size()];
          laws.push_back(synthetic_law(closure,
                                       medium,
                                       transport.layout.n_drifts,
                                       transport.phase_space,
                                       walls,
                                       interfaces));
          inputs << closure.mass << closure.eta << medium.directions;
          const auto add_entries = [&](const auto &tensor) {
            inputs << std::vector(tensor.data(), tensor.data() + tensor.size());
          };
          add_entries(closure.kappa);
          add_entries(closure.b);
          add_entries(closure.gamma);
          add_entries(closure.mu);
          for (unsigned int j = 0; j < medium.n_spectra(); ++j)
            inputs << medium.along(j).flux_weights << closure.shares[j].drift;
        }
      for (const Walls::Wall &wall : walls.all)
        inputs << wall.absorbs() << wall.specularity << wall.lost_shares;
      for (const Grid::FaceSide &side : grid.diffuse_sides)
        inputs << interfaces.table_at(side.face).total;
      return cache.get<ComplexSystem>(
        inputs,
        [&] {
          return std::make_shared<const ComplexSystem>(
            grid, laws, anchors, method, transport.layout.n_parts);
        },
        grid.ranks);
    }
  } // namespace

  SyntheticCorrection::SyntheticCorrection(
    const TransportOperator                &transport,
    const Walls                            &walls,
    const Interfaces                       &interfaces,
    const FloatingParts                    &floating,
    const std::vector<ClosureCoefficients> &closures,
    const TraceSolver                       method,
    const Cache                            &cache)
    : is_inexact(method == TraceSolver::multigrid)
    , transport(transport)
    , grid(transport.phase_space.grid)
    , layout(transport.layout)
    , walls(walls)
    , floating(floating)
    , n_components(1 + layout.n_drifts)
    , long_range{closures,
                 make_system(transport,
                             walls,
                             interfaces,
                             floating.anchors,
                             closures,
                             method,
                             cache)}
  {
    for (const LaggedInflow &inflow : transport.inflows)
      if (std::vector<Shares> &own = shares[inflow.served.get()]; own.empty())
        own = make_shares(*inflow.served);
  }

  // These equations have a mass, so nothing floats in them.
  void
  SyntheticCorrection::add_short_range(
    const Interfaces                       &interfaces,
    const std::vector<ClosureCoefficients> &closures,
    const TraceSolver                       method)
  {
    short_range = {
      closures,
      make_system(transport, walls, interfaces, {}, closures, method, Cache())};
  }

  std::vector<SyntheticCorrection::Shares>
  SyntheticCorrection::make_shares(const ServedDirections &served) const
  {
    const Medium       &medium = transport.phase_space.media[served.region];
    const Matrix        zero = Matrix::Zero(n_components, medium.modes.size());
    std::vector<Shares> all;
    for_each_term(
      0,
      layout.n_parts,
      [&](const unsigned int to, const unsigned int from, double /*factor*/) {
        Shares &own = all.emplace_back(Shares{to, from, zero, zero});
        for (const auto &[j, share] : served.shares)
          for (unsigned int m = 0; m < medium.modes.size(); ++m)
            for (unsigned int c = 0; c < n_components; ++c)
              {
                const ClosureCoefficients::Shares &closure =
                  long_range.closures[served.region].along(j);
                const double factor = term_of(
                  c == 0 ? closure.temperature[m] :
                           closure.drift[m] * medium.drift_axis(j, m)[c - 1],
                  to,
                  from);
                const double flux = share * medium.along(j).flux_weights[m];
                own.emissions(c, m) += flux * factor;
                own.gains(c, m) +=
                  (served.flux_weights[m] > 0 ? flux / served.flux_weights[m] :
                                                share) *
                  factor;
              }
      });
    return all;
  }

  std::vector<HdgFields>
  SyntheticCorrection::cell_sources(
    const std::vector<ClosureCoefficients> &closures,
    const State                            &r) const
  {
    std::vector<HdgFields> sources;
    for (unsigned int part = 0; part < layout.n_parts; ++part)
      sources.emplace_back(grid, n_components);
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        const auto add = [&](const Complex      weight,
                             const std::size_t  field,
                             const unsigned int component) {
          for_each_term(
            weight,
            layout.n_parts,
            [&](const unsigned int to,
                const unsigned int from,
                const double       factor) {
              grid.on_cell(&sources[to].cells[component * grid.n_dofs], cell) +=
                factor * grid.on_cell(&r[layout.start(from) + field], cell);
            });
        };
        const ClosureCoefficients &closure = closures[grid.cells[cell].region];
        add(closure.resistive_weight, 0, 0);
        add(closure.normal_weight, layout.theta_normal(), 0);
        for (unsigned int d = 0; d < layout.n_drifts; ++d)
          for (unsigned int e = 0; e < layout.n_drifts; ++e)
            if (closure.momentum_weight(d, e) != 0.)
              add(closure.momentum_weight(d, e), layout.drift(e), 1 + d);
      }
    return sources;
  }

  // The residual of the lagged inflow is energy and momentum that a face emits.
  void
  SyntheticCorrection::add_face_sources(const State            &r,
                                        std::vector<HdgFields> &sources,
                                        PartFlows              &flows) const
  {
    Matrix emitted = Matrix::Zero(layout.n_parts, 2 * grid.faces.size());
    for (std::size_t i = 0; i < layout.n_inflows; ++i)
      {
        const LaggedInflow &inflow = transport.inflows[i];
        for (const Shares &own : shares.at(inflow.served.get()))
          for (unsigned int k = 0; k < grid.n_face_points; ++k)
            {
              const FacePoint &point = grid.point(inflow.face, k);
              const auto       rho = as_vector(layout.lagged(r, own.from)(i, k),
                                         own.emissions.cols());
              const double     energy =
                inflow.flux_at(point.normal) * own.emissions.row(0).dot(rho);

              double *const g =
                sources[own.to].on_side(inflow.face, inflow.side, k);
              g[0] += energy;
              for (unsigned int c = 1; c < n_components; ++c)
                g[c] += inflow.flux() * own.emissions.row(c).dot(rho);
              emitted(own.to, 2 * inflow.face + inflow.side) +=
                energy * point.weight;
            }
      }

    // A sweep's flows count the renewed inflow, which the cells did not get.
    for (unsigned int part = 0; part < layout.n_parts; ++part)
      for (const auto &[face, side, account] : grid.accounted)
        flows[part].boundary.push_back(-emitted(part, 2 * face + side));
  }

  void
  SyntheticCorrection::follow_long_flights(State                  &r,
                                           std::vector<HdgFields> &sources,
                                           PartFlows              &flows) const
  {
    if (long_flights.empty())
      return;

    const FaceArray residuals =
      transport.phase_space.face_array(layout.n_parts * layout.n_inflows);
    std::vector<LongFlightCorrection::Part> parts;
    for (unsigned int part = 0; part < layout.n_parts; ++part)
      {
        const FaceValues lagged   = layout.lagged(r, part),
                         residual = residuals.rows(part * layout.n_inflows,
                                                   layout.n_inflows);
        std::copy_n(lagged.data, lagged.size(), residual.data);
        parts.push_back({residual, lagged, sources[part], flows[part]});
      }
    for (const auto &further : long_flights)
      further->apply(parts);
  }

  void
  SyntheticCorrection::add_to_fields(
    const std::vector<ClosureCoefficients> &closures,
    const HdgFields                        &change,
    double                                 *r) const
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

  // The lagged values gain the local equilibrium of the trace.
  void
  SyntheticCorrection::add_to_lagged_values(
    const std::vector<HdgFields> &change,
    const std::vector<double>    &means,
    State                        &r) const
  {
    parallel_for(transport.inflows.size(), [&](const std::size_t i) {
      const LaggedInflow &inflow = transport.inflows[i];
      const unsigned int  part =
        floating.part_of_cell[grid.faces[inflow.face].cell[inflow.side]];
      for (const Shares &own : shares.at(inflow.served.get()))
        for (unsigned int k = 0; k < grid.n_face_points; ++k)
          {
            const double *const trace =
              change[own.from].on_side(inflow.face, inflow.side, k);
            const double theta =
              inflow.temperature_response *
              (trace[0] - (part != no_index ? means[part] : 0));
            double *const values = layout.lagged(r, own.to)(i, k);
            for (unsigned int c = 0;
                 c < (inflow.drift_response != 0 ? n_components : 1);
                 ++c)
              as_vector(values, own.gains.cols()) +=
                (c == 0 ? theta : inflow.drift_response * trace[c]) *
                own.gains.row(c);
            for (std::size_t m = 0;
                 own.to == own.from && m < inflow.flux_response.size();
                 ++m)
              values[m] +=
                inflow.flux_response[m] *
                *change[own.from].crossing(inflow.face, inflow.side, k);
          }
    });
  }

  std::vector<double>
  SyntheticCorrection::solve(const Equations        &equations,
                             std::vector<HdgFields> &change)
  {
    const TraceSystemSolver::Effort effort =
      equations.system->solve(change, false, multigrid_accuracy);
    most_trace_iterations = std::max(most_trace_iterations, effort.iterations);
    has_failed            = has_failed || effort.has_failed;

    // Only a steady problem, which has one part, can float.
    std::vector<double> means = floating.means(change[0].cells.data());
    floating.subtract(means, change[0].cells.data());
    return means;
  }

  PartFlows
  SyntheticCorrection::apply(State &r)
  {
    has_failed = false;
    PartFlows              flows(layout.n_parts);
    std::vector<HdgFields> change = cell_sources(long_range.closures, r);
    add_face_sources(r, change, flows);
    follow_long_flights(r, change, flows);
    if (short_range)
      {
        std::vector<HdgFields> local = cell_sources(short_range->closures, r);
        solve(*short_range, local);
        for (unsigned int part = 0; part < layout.n_parts; ++part)
          add_to_fields(
            short_range->closures, local[part], &r[layout.start(part)]);
      }

    const std::vector<double> means = solve(long_range, change);
    add_to_lagged_values(change, means, r);

    for (unsigned int part = 0; part < layout.n_parts; ++part)
      {
        add_to_fields(
          long_range.closures, change[part], &r[layout.start(part)]);

        // An adiabatic wall passes just the prescribed heat, not a rounding
        // error more.
        flows[part].add(-1, {change[part].outflows, {}});
        const Walls::Wall *wall = walls.all.data();
        for (std::size_t i = 0; i < grid.boundary.size(); ++i)
          if (grid.faces[grid.boundary[i].face].is_wall() &&
              !(wall++)->conducts())
            flows[part].boundary[i] = 0;
      }
    return flows;
  }
} // namespace PhononGSIS::detail
