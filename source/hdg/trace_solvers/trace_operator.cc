#include "hdg/trace_solvers/trace_operator.h"
#include "support/parallel.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The places of a @p part in a vector of whole blocks. */
    std::vector<Eigen::Index>
    places(const BlockPart   part,
           const std::size_t block_size,
           const std::size_t length)
    {
      std::vector<Eigen::Index> all;
      for (std::size_t first = part.first; first < length; first += block_size)
        for (std::size_t i = 0; i < part.size; ++i)
          all.push_back(first + i);
      return all;
    }

    /** Put the values of some @p faces, @p n for each, one after another. */
    template <typename Faces>
    void
    gather(const Faces               &faces,
           const std::size_t          n,
           const std::vector<double> &x,
           double                    *to)
    {
      for (const unsigned int face : faces)
        to = std::copy_n(&x[face * n], n, to);
    }
  } // namespace

  TraceOperator::TraceOperator(const TraceMatrix &matrix,
                               const BlockPart    rows,
                               const BlockPart    columns)
    : grid(matrix.grid)
    , local(matrix.local_problems)
    , n_rows(rows.size)
    , n_columns(columns.size)
    , stored_rows(grid.faces.size())
    , sides(2 * grid.faces.size() * n_rows)
  {
    for (const std::optional<LocalProblem> &problem : local.distinct)
      {
        const Matrix &whole = problem->condensed;
        cell_matrices.emplace_back(
          whole(places(rows, matrix.block_size, whole.rows()),
                places(columns, matrix.block_size, whole.cols())));
      }
    for (unsigned int face = 0; face < grid.faces.size(); ++face)
      if (matrix.has_stored_row(face))
        {
          auto &[neighbors, blocks] = stored_rows[face];
          neighbors                 = matrix.neighbors(face);
          blocks.resize(n_rows, neighbors.size() * n_columns);
          for (std::size_t i = 0; i < neighbors.size(); ++i)
            blocks.middleCols(i * n_columns, n_columns) =
              matrix.block(face, neighbors[i])
                .block(rows.first, columns.first, n_rows, n_columns);
        }
  }

  void
  TraceOperator::apply_cells(const std::vector<unsigned int> &batch,
                             const std::vector<double>       &x) const
  {
    const Matrix &matrix = cell_matrices[local.of_cell[batch[0]]];
    Matrix        around(batch.size(), matrix.cols()),
      fluxes = Matrix::Zero(batch.size(), matrix.rows());
    for (std::size_t i = 0; i < batch.size(); ++i)
      gather(grid.cells[batch[i]].face, n_columns, x, &around(i, 0));
    add_products(1, matrix, around, fluxes);
    const double *flux = fluxes.data();
    for (const unsigned int c : batch)
      {
        const Grid::Cell &cell = grid.cells[c];
        for (std::size_t f = 0; f < cell.face.size(); ++f, flux += n_rows)
          std::copy_n(
            flux,
            n_rows,
            &sides[(2 * std::size_t(cell.face[f]) + cell.side[f]) * n_rows]);
      }
  }

  std::vector<double>
  TraceOperator::operator*(const std::vector<double> &x) const
  {
    parallel_for(local.batches.size(), [&](const std::size_t b) {
      apply_cells(local.batches[b], x);
    });

    std::vector<double> y(grid.faces.size() * n_rows);
    parallel_for(grid.faces.size(), [&](const std::size_t face) {
      const auto &[neighbors, blocks] = stored_rows[face];
      const double *const both        = &sides[2 * face * n_rows];
      if (neighbors.empty())
        std::transform(
          both, both + n_rows, both + n_rows, &y[face * n_rows], std::plus<>());
      else
        {
          std::vector<double> around(blocks.cols());
          gather(neighbors, n_columns, x, around.data());
          add_product(1, blocks, around.data(), &y[face * n_rows]);
        }
    });
    grid.add_across(y);
    return y;
  }
} // namespace PhononGSIS::detail
