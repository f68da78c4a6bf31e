#include "base/parallel.h"
#include "kinetic/kernel_cells.h"
#include "kinetic/shared_tables.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  KernelCells::KernelCells(const Grid &grid, const unsigned int lanes)
    : cells(grid.cells.size())
    , grid(grid)
    , lanes(lanes)
  {
    std::size_t n_sources = 0;
    for (unsigned int c = 0; c < cells.size(); ++c)
      {
        const CellOperators &ops = grid.operators_of(c);
        first_source.push_back(n_sources);
        n_sources += (2 * grid.dimension + 2) * ops.n_dofs +
                     ops.n_faces * ops.n_face_points;
      }
    packed_sources.resize(n_sources + Kernel::widest_vector);

    const std::vector<SharedTable> tables = share_tables(grid);
    for (unsigned int c = 0; c < cells.size(); ++c)
      {
        const CellOperators &ops    = grid.operators_of(c);
        const SharedTable   &shared = tables[grid.cells[c].operators];
        Kernel::Cell        &cell   = cells[c];
        for (unsigned int d = 0; d < 3; ++d)
          std::copy_n(shared.axes[d].components.begin(), 3, cell.axes[d]);
        cell.trace_factor = shared.trace_factor;
        cell.table        = shared.prototype->table.row(0);
        cell.area_normals = ops.area_normals[0].components.data();
        cell.sources      = &packed_sources[first_source[c]];
        cell.first_sum    = field_size;
        cell.root_volume  = std::sqrt(ops.volume);
        cell.is_simplex   = ops.n_faces == grid.dimension + 1;
        field_size += padded(ops.n_dofs);
        most_dofs = std::max<std::size_t>(most_dofs, ops.n_dofs);
      }
  }

  void
  KernelCells::pack_cell(const SweepSources &sources, const unsigned int c)
  {
    const Grid::Cell    &cell  = grid.cells[c];
    const CellOperators &ops   = grid.operators_of(c);
    const std::size_t    n     = ops.n_dofs;
    const double *const  theta = sources.theta + cell.first_dof;
    double              *out   = &packed_sources[first_source[c]];

    std::fill_n(out, grid.dimension * n, 0.);
    for (unsigned int e = 0; e < grid.dimension; ++e)
      for (std::size_t i = 0; i < n; ++i)
        {
          const double derivative = std::transform_reduce(
            theta, theta + n, cells[c].table + (e * n + i) * n, 0.);
          for (unsigned int d = 0; d < grid.dimension; ++d)
            out[d * n + i] += cells[c].axes[d][e] * derivative;
        }
    out += grid.dimension * n;

    const auto append = [&](const double *field, const std::size_t offset) {
      out = field != nullptr ?
              std::copy_n(field + offset + cell.first_dof, n, out) :
              std::fill_n(out, n, 0.);
    };
    for (unsigned int d = 0; d < grid.dimension; ++d)
      append(sources.drift, d * grid.n_dofs);
    append(sources.exchange, 0);
    append(sources.heating, 0);

    for (unsigned int f = 0; f < ops.n_faces; ++f)
      for (unsigned int k = 0; k < ops.n_face_points; ++k)
        *out++ =
          (cell.side[f] == 0 ? 1 : -1) * sources.faces->jump(cell.face[f], k);
  }

  void
  KernelCells::pack_sources(const SweepSources &sources)
  {
    parallel_for(cells.size(),
                 [&](const std::size_t cell) { pack_cell(sources, cell); });
  }

  void
  KernelCells::collect_sums(const std::vector<const double *> &sums,
                            const unsigned int                 n_fields,
                            SweepResult                       &result) const
  {
    parallel_for(cells.size(), [&](const std::size_t cell) {
      const unsigned int n   = grid.operators_of(cell).n_dofs;
      std::size_t        row = cells[cell].first_sum * n_fields;
      for (std::vector<double> &moment : result.moments)
        for (std::size_t first = grid.cells[cell].first_dof;
             first < moment.size();
             first += grid.n_dofs, row += padded(n))
          for (const double *const part : sums)
            for (unsigned int i = 0; i < n; ++i)
              moment[first + i] += part[row + i];
    });
  }
} // namespace PhononGSIS::detail
