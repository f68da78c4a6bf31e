#include "hdg/hdg_system.h"
#include "hdg/wall_matrices.h"
#include "support/parallel.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    std::vector<std::vector<unsigned int>>
    make_batches(const LocalProblems &local)
    {
      const std::size_t                      most_cells = 48;
      std::vector<std::vector<unsigned int>> batches;
      std::vector<std::size_t> open(local.distinct.size(), no_index);
      for (unsigned int cell = 0; cell < local.of_cell.size(); ++cell)
        {
          std::size_t &batch = open[local.of_cell[cell]];
          if (batch == no_index || batches[batch].size() == most_cells)
            {
              batch = batches.size();
              batches.emplace_back();
            }
          batches[batch].push_back(cell);
        }
      return batches;
    }

    LocalProblems
    make_local_problems(const Grid                         &grid,
                        const std::vector<ConservationLaw> &laws)
    {
      LocalProblems                                                 local;
      std::vector<unsigned int>                                     first_cells;
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> known;
      for (unsigned int c = 0; c < grid.cells.size(); ++c)
        {
          const Grid::Cell &cell     = grid.cells[c];
          const bool        is_alone = std::any_of(
            cell.face.begin(), cell.face.end(), [&](const unsigned int f) {
              return grid.faces[f].is_diffuse;
            });
          local.of_cell.push_back(
            is_alone ?
              first_cells.size() :
              known
                .try_emplace({cell.operators, cell.region}, first_cells.size())
                .first->second);
          if (local.of_cell.back() == first_cells.size())
            first_cells.push_back(c);
        }

      local.distinct.resize(first_cells.size());
      parallel_for(first_cells.size(), [&](const std::size_t i) {
        local.distinct[i].emplace(
          laws[grid.cells[first_cells[i]].region], grid, first_cells[i]);
      });
      local.batches = make_batches(local);
      return local;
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

  HdgSystem::HdgSystem(const Grid                         &grid,
                       const std::vector<ConservationLaw> &laws,
                       const std::vector<unsigned int>    &anchors,
                       const TraceSolver                   method)
    : grid(grid)
    , n_components(laws[0].n_components)
    , n_parts(laws[0].n_parts)
    , n_trace(grid.trace_basis.cols())
    , block_size(n_components * n_trace)
    , local(make_local_problems(grid, laws))
  {
    solver = (method == TraceSolver::multigrid ? make_multigrid_solver :
              method == TraceSolver::trilinos  ? make_trilinos_solver :
                                                 make_direct_solver)(
      grid, assemble(laws, anchors));
  }

  TraceMatrix
  HdgSystem::assemble(const std::vector<ConservationLaw> &laws,
                      const std::vector<unsigned int>    &anchors)
  {
    TraceMatrix matrix(grid, local, block_size);
    for (unsigned int f = 0; f < grid.faces.size(); ++f)
      if (grid.faces[f].is_wall())
        apply_wall_law(laws[grid.faces[f].region[0]], f, matrix.stored_row(f));

    // Tying one value to zero removes the free constant, and changes nothing
    // else as long as the sources balance.
    for (const unsigned int cell : anchors)
      {
        const auto        &faces = grid.cells[cell].face;
        const unsigned int face  = *std::min_element(
          faces.begin(),
          faces.end(),
          [&](const unsigned int a, const unsigned int b) {
            return !grid.faces[a].is_diffuse && grid.faces[b].is_diffuse;
          });
        matrix.stored_row(face).at(face)(0, 0) *= 2;
      }
    return matrix;
  }

  void
  HdgSystem::apply_wall_law(const ConservationLaw          &law,
                            const unsigned int              face,
                            std::map<unsigned int, Matrix> &row)
  {
    const WallMatrices terms(law, grid, face, 0);

    // The row so far is minus the numerical flux, tested with the trace
    // functions.
    const Wall &wall =
      walls[face] = {terms.flux_term * inverse(terms.mass), terms.source_term};
    for (auto &block : row)
      block.second = wall.flux_factor * block.second;
    row.at(face) += terms.trace_term;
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
    const LocalProblem &problem = local[batch[0]];
    Matrix source = Matrix::Zero(batch.size(), problem.cell_inverse.rows());
    Matrix w      = Matrix::Zero(source.rows(), source.cols());
    Matrix flux   = Matrix::Zero(batch.size(), problem.flux.rows());
    for_each_value(
      grid, batch, fields.cells, source, [](double &value, double &entry) {
        std::swap(entry, value);
      });
    double *next =
      source.data() + n_components * grid.operators_of(batch[0]).n_dofs;
    for (const auto &[place, source_term] : problem.diffuse_sides)
      {
        double *const g = fields.on_side(place.face, place.side);
        add_product(1, source_term, g, next + block_size);
        std::swap_ranges(g,
                         g + fields.faces.row_size(),
                         fields.crossing(place.face, place.side));
        next += 2 * block_size;
      }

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
    add_solution(batch, w, fields);
  }

  void
  HdgSystem::add_solution(const std::vector<unsigned int> &batch,
                          Matrix                          &w,
                          HdgFields                       &fields) const
  {
    for_each_value(
      grid, batch, fields.cells, w, [](double &value, const double entry) {
        value += entry;
      });

    const double *next =
      w.data() + n_components * grid.operators_of(batch[0]).n_dofs;
    for (const LocalProblem::Side &side : local[batch[0]].diffuse_sides)
      {
        add_at_points(next, fields.on_side(side.place.face, side.place.side));
        add_at_points(next + block_size,
                      fields.crossing(side.place.face, side.place.side));
        next += 2 * block_size;
      }
  }

  void
  HdgSystem::expand(const std::vector<unsigned int> &batch,
                    const double                    *traces,
                    HdgFields                       &fields) const
  {
    const Matrix &response = local[batch[0]].trace_response;
    Matrix        around(batch.size(), response.cols()),
      w = Matrix::Zero(batch.size(), response.rows());
    for (std::size_t i = 0; i < batch.size(); ++i)
      for (std::size_t f = 0; f < grid.cells[batch[i]].face.size(); ++f)
        std::copy_n(
          &traces[std::size_t(grid.cells[batch[i]].face[f]) * block_size],
          block_size,
          &around(i, f * block_size));
    add_products(-1, response, around, w);
    add_solution(batch, w, fields);
  }

  void
  HdgSystem::add_at_points(const double *coefficients, double *values) const
  {
    for (unsigned int k = 0; k < grid.n_face_points; ++k)
      for (unsigned int a = 0; a < n_components; ++a)
        *values++ += grid.trace_basis.row(k).dot(
          as_vector(coefficients + a * n_trace, n_trace));
  }

  std::vector<double>
  HdgSystem::gather_side_sources(HdgFields &fields) const
  {
    std::vector<double> emitted;
    for (const auto &[face, side] : grid.diffuse_sides)
      {
        for (unsigned int a = 0; a < n_components; ++a)
          emitted.push_back(grid.face_integral(
            face, fields.on_side(face, side) + a, n_components));
        as_vector(fields.faces(face), fields.faces.row_size()) +=
          as_vector(fields.on_side(face, side), fields.faces.row_size());
      }
    return emitted;
  }

  // The flux out of a cell is -(C w + D trace), of which the part that is left
  // after condensing is -(Schur complement) trace. The trace functions of a
  // component add up to 1.
  std::vector<double>
  HdgSystem::outflows(const double              *fluxes,
                      const double              *traces,
                      const HdgFields           &fields,
                      const std::vector<double> &emitted) const
  {
    std::vector<double> result;
    result.reserve(n_parts * grid.accounted.size());
    for (unsigned int a = 0; a < n_components; a += n_components / n_parts)
      for (const auto &[face, side, account] : grid.accounted)
        {
          if (grid.faces[face].is_diffuse)
            {
              result.push_back(
                grid.face_integral(
                  face, fields.crossing(face, side) + a, n_components) -
                emitted[grid.faces[face].diffuse_side[side] * n_components +
                        a]);
              continue;
            }

          const unsigned int cell      = grid.faces[face].cell[side];
          const Matrix      &condensed = local[cell].condensed;
          double            &flux      = result.emplace_back();
          for (unsigned int i = a * n_trace; i < (a + 1) * n_trace; ++i)
            {
              flux += fluxes[(2 * std::size_t(face) + side) * block_size + i];
              const auto row =
                condensed.row(grid.faces[face].local[side] * block_size + i);
              for (std::size_t f = 0; f < grid.cells[cell].face.size(); ++f)
                flux -= row.segment(f * block_size, block_size)
                          .dot(as_vector(
                            traces + std::size_t(grid.cells[cell].face[f]) *
                                       block_size,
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
    std::vector<std::vector<double>> emitted;
    emitted.reserve(all.size());
    for (HdgFields &fields : all)
      emitted.push_back(gather_side_sources(fields));
    for_each(
      local.batches.size(), [&](const std::size_t b, const std::size_t set) {
        condense(
          local.batches[b], with_drops, all[set], fluxes.row(set).data());
      });
    for_each(
      grid.faces.size(), [&](const std::size_t f, const std::size_t set) {
        const double *const sides = fluxes.row(set).data() + 2 * f * block_size;
        double *const       rhs   = traces.row(set).data() + f * block_size;
        std::transform(
          sides, sides + block_size, sides + block_size, rhs, std::plus<>());
        add_face_source(f, all[set].faces(f), rhs);
        std::fill_n(all[set].faces(f), all[set].faces.row_size(), 0.);
      });

    const TraceSystemSolver::Effort effort = solver->solve(traces, accuracy);

    for_each(local.batches.size(),
             [&](const std::size_t b, const std::size_t set) {
               expand(local.batches[b], traces.row(set).data(), all[set]);
             });
    for_each(grid.faces.size(),
             [&](const std::size_t f, const std::size_t set) {
               add_at_points(traces.row(set).data() + f * block_size,
                             all[set].faces(f));
             });
    parallel_for(all.size(), [&](const std::size_t set) {
      all[set].outflows = outflows(
        fluxes.row(set).data(), traces.row(set).data(), all[set], emitted[set]);
    });
    return effort;
  }
} // namespace PhononGSIS::detail
