#include "base/parallel.h"
#include "synthetic/hdg_system.h"

namespace PhononGSIS::detail
{
  HdgSystem::HdgSystem(const Grid            &grid,
                       const ConservationLaw &law,
                       const TraceSolver      method)
    : grid(grid)
    , n_components(law.n_components)
    , n_trace(grid.trace_basis.columns())
    , block_size(n_components * n_trace)
    , local_problems(grid.operators.size())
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
    TraceMatrix matrix(grid.faces.size());
    parallel_for(matrix.size(), [&](const std::size_t f) {
      const Face &face = grid.faces[f];
      for (unsigned int side = 0; side < 2; ++side)
        for (unsigned int cell = face.cell[side], other = 0;
             face.has_cell(side) && other < grid.operators_of(cell).n_faces;
             ++other)
          matrix[f]
            .try_emplace(grid.cells[cell].face[other], block_size, block_size)
            .first->second.add(
              1,
              local(cell).condensed.block(face.local[side] * block_size,
                                          other * block_size,
                                          block_size,
                                          block_size));
    });

    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      if (grid.faces[f].is_wall())
        apply_wall_law(law, f, matrix[f]);

    // Tying one value to zero removes the free constant, and changes nothing
    // else as long as the sources balance.
    for (const unsigned int cell : law.anchors)
      {
        const unsigned int face = grid.cells[cell].face[0];
        matrix[face].at(face)(0, 0) *= 2;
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

  HdgFields
  HdgSystem::solve(const HdgFields &sources,
                   const bool       with_drops,
                   const double     accuracy) const
  {
    // Solve each cell with zero traces, and note the flux that this leaves
    // over.
    std::vector<double> interior(sources.cells.size()),
      fluxes(grid.faces.size() * 2 * block_size);
    parallel_for(grid.cells.size(), [&](const std::size_t c) {
      const Grid::Cell    &cell = grid.cells[c];
      const CellOperators &ops  = grid.operators_of(c);
      std::vector<double>  source(n_components * ops.n_dofs),
        flux(ops.n_faces * block_size);
      for (unsigned int a = 0; a < n_components; ++a)
        std::copy_n(&sources.cells[a * grid.n_dofs + cell.first_dof],
                    ops.n_dofs,
                    &source[a * ops.n_dofs]);

      double *const w = &interior[n_components * cell.first_dof];
      local(c).inverse.apply(1, source.data(), w);
      local(c).flux.apply(-1, w, flux.data());
      if (with_drops)
        {
          local(c).condensed.apply(-1, drops_seen_by(c).data(), flux.data());
          local(c).trace_response.apply(-1, drops_seen_by(c).data(), w);
        }
      for (unsigned int f = 0; f < ops.n_faces; ++f)
        std::copy_n(
          &flux[f * block_size],
          block_size,
          &fluxes[(2 * std::size_t(cell.face[f]) + cell.side[f]) * block_size]);
    });

    std::vector<double> traces(grid.faces.size() * block_size);
    const std::size_t   face_size = grid.n_face_points * n_components;
    parallel_for(grid.faces.size(), [&](const std::size_t f) {
      for (unsigned int i = 0; i < block_size; ++i)
        traces[f * block_size + i] =
          fluxes[2 * f * block_size + i] + fluxes[(2 * f + 1) * block_size + i];
      add_face_source(
        f, &sources.faces[f * face_size], &traces[f * block_size]);
    });

    most_iterations =
      std::max(most_iterations, solver->solve(traces, accuracy));

    HdgFields solution(grid, n_components);
    parallel_for(grid.cells.size(), [&](const std::size_t c) {
      const Grid::Cell    &cell = grid.cells[c];
      const CellOperators &ops  = grid.operators_of(c);
      std::vector<double>  around(ops.n_faces * block_size);
      for (unsigned int f = 0; f < ops.n_faces; ++f)
        std::copy_n(&traces[std::size_t(cell.face[f]) * block_size],
                    block_size,
                    &around[f * block_size]);

      double *const w = &interior[n_components * cell.first_dof];
      local(c).trace_response.apply(-1, around.data(), w);
      for (unsigned int a = 0; a < n_components; ++a)
        std::copy_n(w + a * ops.n_dofs,
                    ops.n_dofs,
                    &solution.cells[a * grid.n_dofs + cell.first_dof]);
    });
    parallel_for(grid.faces.size(), [&](const std::size_t f) {
      double *value = &solution.faces[f * face_size];
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        for (unsigned int a = 0; a < n_components; ++a, ++value)
          for (unsigned int i = 0; i < n_trace; ++i)
            *value +=
              grid.trace_basis(k, i) * traces[f * block_size + a * n_trace + i];
    });
    return solution;
  }
} // namespace PhononGSIS::detail
