#include "hdg/hdg_system.h"
#include "support/parallel.h"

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

    /**
     * Call @p visit(value in the fields, entry in the cell's row of @p w) for a
     * batch's cells.
     */
    template <typename Visit>
    void
    for_each_value(const Grid                      &grid,
                   const std::vector<unsigned int> &batch,
                   std::vector<double>             &fields,
                   Matrix                          &w,
                   const Visit                     &visit)
    {
      const unsigned int n     = grid.operators_of(batch[0]).n_dofs;
      double            *entry = w.data();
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
    , n_trace(grid.trace_basis.cols())
    , block_size(n_components * n_trace)
    , local_problems(grid.operators.size())
    , batches(make_batches(grid))
  {
    parallel_for(local_problems.size(), [&](const std::size_t i) {
      local_problems[i].emplace(law, grid, grid.operators[i]);
    });
    solver = (method == TraceSolver::multigrid ? make_multigrid_solver :
              method == TraceSolver::trilinos  ? make_trilinos_solver :
                                                 make_direct_solver)(
      grid, assemble(law));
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
    Matrix mass = Matrix::Zero(block_size, block_size), flux_term = mass,
           trace_term = mass;
    Matrix source_to_rhs(block_size, grid.n_face_points * n_components);
    for (unsigned int k = 0; k < grid.n_face_points; ++k)
      {
        const FacePoint               &point = grid.point(face, k);
        const ConservationLaw::WallLaw wall  = law.wall(face, point.normal);
        const Eigen::VectorXd          lambda_dS =
          point.weight * grid.trace_basis.row(k);
        const Matrix product = lambda_dS * grid.trace_basis.row(k);
        for (unsigned int a = 0; a < n_components; ++a)
          for (unsigned int b = 0; b < n_components; ++b)
            {
              const auto block = [&](Matrix &matrix) {
                return matrix.block(a * n_trace, b * n_trace, n_trace, n_trace);
              };
              block(mass) += (a == b ? 1 : 0) * product;
              block(flux_term) += wall.flux_factor(a, b) * product;
              block(trace_term) += wall.trace_factor(a, b) * product;
              source_to_rhs.col(k * n_components + b)
                .segment(a * n_trace, n_trace) =
                wall.source_factor(a, b) * lambda_dS;
            }
      }

    // The row so far is minus the numerical flux, tested with the trace
    // functions.
    const Wall &wall = walls[face] = {flux_term * inverse(mass), source_to_rhs};
    for (auto &block : row)
      block.second = wall.flux_factor * block.second;
    row.at(face) += trace_term;
  }

  /**
   * What side 1 of a periodic face adds to the trace, which belongs to side 0.
   */
  std::vector<double>
  HdgSystem::drops_seen_by(const unsigned int cell) const
  {
    const Grid::Cell   &c = grid.cells[cell];
    std::vector<double> drops(grid.operators_of(cell).n_faces * block_size);
    for (unsigned int f = 0; f < grid.operators_of(cell).n_faces; ++f)
      if (c.side[f] == 1)
        std::fill_n(&drops[f * block_size], n_trace, -grid.drop(c.face[f]));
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
        add_product(1, wall.flux_factor, flux.data(), rhs);
        add_product(1, wall.source_to_rhs, source, rhs);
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
    Matrix              source(batch.size(), problem.cell_inverse.rows());
    Matrix              w    = Matrix::Zero(source.rows(), source.cols());
    Matrix              flux = Matrix::Zero(batch.size(), problem.flux.rows());
    for_each_value(
      grid, batch, fields.cells, source, [](const double value, double &entry) {
        entry = value;
      });
    add_products(1, problem.cell_inverse, source, w);
    add_products(-1, problem.flux, w, flux);

    for (std::size_t i = 0; i < batch.size(); ++i)
      {
        if (with_drops)
          {
            const std::vector<double> drops = drops_seen_by(batch[i]);
            add_product(-1, problem.condensed, drops.data(), &flux(i, 0));
            add_product(-1, problem.trace_response, drops.data(), &w(i, 0));
          }
        const Grid::Cell &cell = grid.cells[batch[i]];
        for (std::size_t f = 0; f < cell.face.size(); ++f)
          std::copy_n(&flux(i, f * block_size),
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
    Matrix        around(batch.size(), response.cols()),
      w = Matrix::Zero(batch.size(), response.rows());
    for (std::size_t i = 0; i < batch.size(); ++i)
      for (std::size_t f = 0; f < grid.cells[batch[i]].face.size(); ++f)
        std::copy_n(
          &traces[std::size_t(grid.cells[batch[i]].face[f]) * block_size],
          block_size,
          &around(i, f * block_size));
    add_products(-1, response, around, w);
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
    double *value = fields.faces(face);
    for (unsigned int k = 0; k < grid.n_face_points; ++k)
      for (unsigned int a = 0; a < n_components; ++a)
        *value++ = grid.trace_basis.row(k).dot(
          as_vector(traces + face * block_size + a * n_trace, n_trace));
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
            const auto row =
              condensed.row(grid.faces[face].local[side] * block_size + i);
            for (std::size_t f = 0; f < grid.cells[cell].face.size(); ++f)
              flux -=
                row.segment(f * block_size, block_size)
                  .dot(as_vector(
                    traces + std::size_t(grid.cells[cell].face[f]) * block_size,
                    block_size));
          }
      }
    return result;
  }

  TraceSystemSolver::Effort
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

    Matrix fluxes =
      Matrix::Zero(all.size(), 2 * grid.faces.size() * block_size);
    Matrix traces(all.size(), grid.faces.size() * block_size);
    for_each(batches.size(), [&](const std::size_t b, const std::size_t set) {
      condense(batches[b], with_drops, all[set], fluxes.row(set).data());
    });
    for_each(
      grid.faces.size(), [&](const std::size_t f, const std::size_t set) {
        const double *const sides = fluxes.row(set).data() + 2 * f * block_size;
        double *const       rhs   = traces.row(set).data() + f * block_size;
        std::transform(
          sides, sides + block_size, sides + block_size, rhs, std::plus<>());
        add_face_source(f, all[set].faces(f), rhs);
      });

    const TraceSystemSolver::Effort effort = solver->solve(traces, accuracy);

    for_each(batches.size(), [&](const std::size_t b, const std::size_t set) {
      expand(batches[b], traces.row(set).data(), all[set]);
    });
    for_each(grid.faces.size(),
             [&](const std::size_t f, const std::size_t set) {
               evaluate(f, traces.row(set).data(), all[set]);
             });
    parallel_for(all.size(), [&](const std::size_t set) {
      all[set].outflows =
        outflows(fluxes.row(set).data(), traces.row(set).data());
    });
    return effort;
  }
} // namespace PhononGSIS::detail
