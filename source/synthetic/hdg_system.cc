#include "base/parallel.h"
#include "synthetic/hdg_system.h"

#include <numeric>
#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    std::vector<std::vector<unsigned int>>
    make_batches(const Grid &grid)
    {
      const std::size_t                      most_cells = 48;
      std::vector<std::vector<unsigned int>> batches;
      std::vector<std::size_t> open(grid.operators.size(), no_index);
      for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
        {
          std::size_t &batch = open[grid.cells[cell].operators];
          if (batch == no_index || batches[batch].size() == most_cells)
            {
              batch = batches.size();
              batches.emplace_back();
            }
          batches[batch].push_back(cell);
        }
      return batches;
    }

    /** Call @p visit(value in the fields, entry in the cell's row of @p w) for
     * a batch's cells. */
    template <typename Visit>
    void
    for_each_value(const Grid                      &grid,
                   const std::vector<unsigned int> &batch,
                   std::vector<double>             &fields,
                   Matrix                          &w,
                   const Visit                     &visit)
    {
      const unsigned int n     = grid.operators_of(batch[0]).n_dofs;
      double            *entry = w.row(0);
      for (const unsigned int cell : batch)
        for (std::size_t first = grid.cells[cell].first_dof;
             first < fields.size();
             first += grid.n_dofs, entry += n)
          for (unsigned int i = 0; i < n; ++i)
            visit(fields[first + i], entry[i]);
    }
  } // namespace

  HdgSystem::HdgSystem(const Grid            &grid,
                       const ConservationLaw &law,
                       const TraceSolver      method)
    : grid(grid)
    , n_components(law.n_components)
    , n_trace(grid.trace_basis.columns())
    , block_size(n_components * n_trace)
    , local_problems(grid.operators.size())
    , batches(make_batches(grid))
  {
    parallel_for(local_problems.size(), [&](const std::size_t i) {
      local_problems[i].emplace(law, grid, grid.operators[i]);
    });
    solver = (method == TraceSolver::multigrid ?
                make_multigrid_solver :
                make_direct_solver)(grid, assemble(law));
  }

  TraceMatrix
  HdgSystem::assemble(const ConservationLaw &law)
  {
    TraceMatrix matrix(grid, local_problems, block_size);
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      if (grid.faces[f].is_wall())
        apply_wall_law(law, f, matrix.stored_row(f));

    // Tying one value to zero removes the free constant, and changes nothing
    // else as long as the sources balance.
    for (const unsigned int cell : law.anchors)
      {
        const unsigned int face = grid.cells[cell].face[0];
        matrix.stored_row(face).at(face)(0, 0) *= 2;
      }
    return matrix;
  }

  void
  HdgSystem::apply_wall_law(const ConservationLaw          &law,
                            const unsigned int              face,
                            std::map<unsigned int, Matrix> &row)
  {
    const Matrix &lambda = grid.trace_basis;
    Matrix mass(block_size, block_size), flux_term = mass, trace_term = mass;
    Matrix source_to_rhs(block_size, grid.n_face_points * n_components);
    for (unsigned int k = 0; k < grid.n_face_points; ++k)
      {
        const FacePoint               &point  = grid.point(face, k);
        const ConservationLaw::WallLaw wall   = law.wall(face, point.normal);
        const Matrix                   values = lambda.block(k, 0, 1, n_trace),
                     product                  = transpose_times(values, values);
        for (unsigned int a = 0; a < n_components; ++a)
          {
            mass.add(point.weight, product, a * n_trace, a * n_trace);
            for (unsigned int b = 0; b < n_components; ++b)
              {
                flux_term.add(point.weight * wall.flux_factor(a, b),
                              product,
                              a * n_trace,
                              b * n_trace);
                trace_term.add(point.weight * wall.trace_factor(a, b),
                               product,
                               a * n_trace,
                               b * n_trace);
                source_to_rhs.add(point.weight * wall.source_factor(a, b),
                                  values.transposed(),
                                  a * n_trace,
                                  k * n_components + b);
              }
          }
      }

    // The row so far is minus the numerical flux, tested with the trace
    // functions.
    const Wall &wall =
      walls[face] = {flux_term * mass.inverse(), source_to_rhs};
    for (auto &block : row)
      block.second = wall.flux_factor * block.second;
    row.at(face).add(1, trace_term);
  }

  /** What side 1 of a periodic face adds to the trace, which belongs to side 0.
   */
  std::vector<double>
  HdgSystem::drops_seen_by(const unsigned int cell) const
  {
    const Grid::Cell   &c = grid.cells[cell];
    std::vector<double> drops(grid.operators_of(cell).n_faces * block_size);
    for (unsigned int f = 0; f < grid.operators_of(cell).n_faces; ++f)
      if (c.side[f] == 1)
        std::fill_n(
          &drops[f * block_size], n_trace, -grid.faces[c.face[f]].drop);
    return drops;
  }

  void
  HdgSystem::add_face_source(const unsigned int face,
                             const double      *source,
                             double            *rhs) const
  {
    if (grid.faces[face].is_wall())
      {
        const Wall               &wall = walls.at(face);
        const std::vector<double> flux(rhs, rhs + block_size);
        std::fill_n(rhs, block_size, 0.);
        wall.flux_factor.apply(1, flux.data(), rhs);
        wall.source_to_rhs.apply(1, source, rhs);
        return;
      }
    for (unsigned int k = 0; k < grid.n_face_points; ++k)
      for (unsigned int a = 0; a < n_components; ++a)
        if (const double g = *source++; g != 0)
          for (unsigned int i = 0; i < n_trace; ++i)
            rhs[a * n_trace + i] +=
              grid.trace_basis(k, i) * g * grid.point(face, k).weight;
  }

  void
  HdgSystem::condense(const std::vector<unsigned int> &batch,
                      const bool                       with_drops,
                      HdgFields                       &fields,
                      double                          *fluxes) const
  {
    const LocalProblem &problem = local(batch[0]);
    Matrix              source(batch.size(), problem.inverse.rows()),
      w = source, flux(batch.size(), problem.flux.rows());
    for_each_value(
      grid, batch, fields.cells, source, [](const double value, double &entry) {
        entry = value;
      });
    MatrixView(problem.inverse).apply(1, source, w);
    MatrixView(problem.flux).apply(-1, w, flux);

    for (std::size_t i = 0; i < batch.size(); ++i)
      {
        if (with_drops)
          {
            const std::vector<double> drops = drops_seen_by(batch[i]);
            problem.condensed.apply(-1, drops.data(), flux.row(i));
            problem.trace_response.apply(-1, drops.data(), w.row(i));
          }
        const Grid::Cell &cell = grid.cells[batch[i]];
        for (std::size_t f = 0; f * block_size < flux.columns(); ++f)
          std::copy_n(flux.row(i) + f * block_size,
                      block_size,
                      &fluxes[(2 * std::size_t(cell.face[f]) + cell.side[f]) *
                              block_size]);
      }
    for_each_value(
      grid, batch, fields.cells, w, [](double &value, const double entry) {
        value = entry;
      });
  }

  void
  HdgSystem::expand(const std::vector<unsigned int> &batch,
                    const double                    *traces,
                    HdgFields                       &fields) const
  {
    const Matrix &response = local(batch[0]).trace_response;
    Matrix        around(batch.size(), response.columns()),
      w(batch.size(), response.rows());
    for (std::size_t i = 0; i < batch.size(); ++i)
      for (std::size_t f = 0; f * block_size < around.columns(); ++f)
        std::copy_n(
          &traces[std::size_t(grid.cells[batch[i]].face[f]) * block_size],
          block_size,
          around.row(i) + f * block_size);
    MatrixView(response).apply(-1, around, w);
    for_each_value(
      grid, batch, fields.cells, w, [](double &value, const double entry) {
        value += entry;
      });
  }

  void
  HdgSystem::evaluate(const std::size_t face,
                      const double     *traces,
                      HdgFields        &fields) const
  {
    double *value = &fields.faces[face * grid.n_face_points * n_components];
    for (unsigned int k = 0; k < grid.n_face_points; ++k)
      for (unsigned int a = 0; a < n_components; ++a)
        *value++ = std::inner_product(grid.trace_basis.row(k),
                                      grid.trace_basis.row(k + 1),
                                      traces + face * block_size + a * n_trace,
                                      0.);
  }

  // The flux out of a cell is -(C w + D trace), of which the part that is left
  // after condensing is -(Schur complement) trace. The trace functions of a
  // component add up to 1.
  std::vector<double>
  HdgSystem::outflows(const double *fluxes, const double *traces) const
  {
    std::vector<double> result;
    result.reserve(grid.boundary.size());
    for (const auto &[face, side, patch] : grid.boundary)
      {
        const unsigned int cell      = grid.faces[face].cell[side];
        const Matrix      &condensed = local(cell).condensed;
        double            &flux      = result.emplace_back();
        for (unsigned int i = 0; i < n_trace; ++i)
          {
            flux += fluxes[(2 * std::size_t(face) + side) * block_size + i];
            const double *const row =
              condensed.row(grid.faces[face].local[side] * block_size + i);
            for (std::size_t j = 0; j < condensed.columns(); ++j)
              flux -=
                row[j] *
                traces[std::size_t(grid.cells[cell].face[j / block_size]) *
                         block_size +
                       j % block_size];
          }
      }
    return result;
  }

  FaceSolver::Effort
  HdgSystem::solve_all(std::vector<HdgFields> &all,
                       const bool              with_drops,
                       const double            accuracy) const
  {
    const auto for_each = [&](const std::size_t n, const auto &work) {
      parallel_for(n, [&](const std::size_t item) {
        for (std::size_t set = 0; set < all.size(); ++set)
          work(item, set);
      });
    };

    Matrix fluxes(all.size(), 2 * grid.faces.size() * block_size),
      traces(all.size(), grid.faces.size() * block_size);
    for_each(batches.size(), [&](const std::size_t b, const std::size_t set) {
      condense(batches[b], with_drops, all[set], fluxes.row(set));
    });
    for_each(
      grid.faces.size(), [&](const std::size_t f, const std::size_t set) {
        const double *const sides = fluxes.row(set) + 2 * f * block_size;
        double *const       rhs   = traces.row(set) + f * block_size;
        std::transform(
          sides, sides + block_size, sides + block_size, rhs, std::plus<>());
        add_face_source(
          f, &all[set].faces[f * grid.n_face_points * n_components], rhs);
      });

    const FaceSolver::Effort effort = solver->solve(traces, accuracy);

    for_each(batches.size(), [&](const std::size_t b, const std::size_t set) {
      expand(batches[b], traces.row(set), all[set]);
    });
    for_each(grid.faces.size(),
             [&](const std::size_t f, const std::size_t set) {
               evaluate(f, traces.row(set), all[set]);
             });
    parallel_for(all.size(), [&](const std::size_t set) {
      all[set].outflows = outflows(fluxes.row(set), traces.row(set));
    });
    return effort;
  }
} // namespace PhononGSIS::detail
