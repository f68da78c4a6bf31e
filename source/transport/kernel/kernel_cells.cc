#include "support/parallel.h"
#include "transport/kernel/kernel_cells.h"
#include "transport/kernel/shared_tables.h"
#include "transport/kernel/tetrahedron_basis.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The source rows of a plane cell, and the unknowns of any triangle. */
    constexpr unsigned int plane_rows = 6, most_triangle_dofs = 15;
  } // namespace

  KernelCells::KernelCells(const PhaseSpace  &phase_space,
                           const unsigned int lanes)
    : grid(phase_space.grid)
    , lanes(lanes)
    , cells(grid.cells.size())
    , point_orders(grid.operators.size())
  {
    const std::vector<SharedTable> tables = share_tables(grid);
    const std::vector<std::size_t> first_kept =
      Distribution::cell_offsets(phase_space);
    std::size_t n_sources = 0;
    for (unsigned int c = 0; c < cells.size(); ++c)
      {
        const CellOperators &ops    = grid.operators_of(c);
        const SharedTable   &shared = tables[grid.cells[c].operators];
        Kernel::Cell        &cell   = cells[c];
        for (unsigned int d = 0; d < 3; ++d)
          std::copy_n(shared.axes[d].components.begin(), 3, cell.axes[d]);
        cell.trace_factor   = shared.trace_factor;
        cell.table          = shared.prototype->table.data();
        cell.n_faces        = ops.n_faces;
        cell.area_normals   = ops.area_normals[0].components.data();
        cell.region         = grid.cells[c].region;
        cell.n_modes        = phase_space.medium_of(c).modes.size();
        cell.first_kept     = first_kept[c];
        cell.first_sum      = field_size;
        cell.first_integral = std::sqrt(ops.volume);
        describe_shape(grid.cells[c].operators, cell);

        const unsigned int n_views = is_triangle(c) ? 3 : 1;
        first_source.push_back(n_sources);
        n_sources += n_views * ((2 * grid.dimension + 2) * ops.n_dofs +
                                ops.n_faces * ops.n_face_points);
        field_size += n_views * padded(ops.n_dofs);
        most_dofs = std::max<std::size_t>(most_dofs, ops.n_dofs);
      }

    packed_sources = LargeArray(n_sources + Kernel::widest_vector);
    for (unsigned int c = 0; c < cells.size(); ++c)
      cells[c].sources = packed_sources.data() + first_source[c];
  }

  void
  KernelCells::describe_shape(const unsigned int operators, Kernel::Cell &cell)
  {
    using Kernel::CellShape;
    const CellOperators &ops        = grid.operators[operators];
    const unsigned int   dim        = grid.dimension;
    const bool           is_simplex = ops.n_faces == dim + 1;
    for (unsigned int i = 0; i < (is_simplex ? 3 : dim); ++i)
      for (unsigned int k = 0; k < ops.n_face_points; ++k)
        for (unsigned int d = 0; d < dim; ++d)
          cell.face_normals[i * dim + d] +=
            ops.area_normal(is_simplex ? i : 2 * i + 1, k)[d] / ops.volume;

    if (!is_simplex)
      {
        if (!line_basis)
          line_basis.emplace(grid.degree);
        std::vector<unsigned char> &order = point_orders[operators];
        if (order.empty())
          order = line_basis->point_order(ops, dim);
        cell.point_order = order.data();
        cell.shape =
          order.empty() ? CellShape::distorted : CellShape::parallelepiped;
        if (order.empty() && ops.n_dofs > Kernel::largest_dense_cell_for_sets)
          take_angle_sets = false;
      }
    else if (dim == 3)
      {
        if (tetrahedron_basis.empty())
          tetrahedron_basis = tetrahedron_tables(ops, grid.degree);
        cell.shape = CellShape::tetrahedron;
      }
    else
      {
        if (!triangle_basis)
          triangle_basis.emplace(ops);
        cell.shape          = CellShape::triangle;
        cell.first_integral = ops.volume;
        for (unsigned int f = 0; f < 3; ++f)
          cell.is_reversed[f] = TriangleBasis::is_reversed(ops, f);
      }
  }

  void
  KernelCells::describe(Kernel::Job &job) const
  {
    job.dimension = grid.dimension;
    job.degree    = grid.degree;
    job.cells     = cells.data();
    job.triangle =
      triangle_basis ? triangle_basis->tables() : Kernel::TriangleTables();
    job.line        = line_basis ? line_basis->tables() : Kernel::LineTables();
    job.tetrahedron = tetrahedron_basis.data();
  }

  void
  KernelCells::pack_rows(const SweepPart   &sources,
                         const unsigned int c,
                         double            *out) const
  {
    const Grid::Cell   &cell  = grid.cells[c];
    const std::size_t   n     = grid.operators_of(c).n_dofs;
    const double *const theta = sources.theta + cell.first_dof;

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
      append(sources.fields[Medium::drift], d * grid.n_dofs);
    append(sources.fields[Medium::exchange], 0);
    append(sources.fields[Medium::heating], 0);
  }

  double
  KernelCells::jump(const SweepPart   &sources,
                    const unsigned int c,
                    const unsigned int face,
                    const unsigned int k) const
  {
    const Grid::Cell &cell = grid.cells[c];
    return (cell.side[face] == 0 ? 1 : -1) *
           sources.theta_on_faces.jump(cell.face[face], k);
  }

  void
  KernelCells::pack_cell(const SweepPart &sources, const unsigned int c)
  {
    const CellOperators &ops = grid.operators_of(c);
    double              *out = packed_sources.data() + first_source[c];
    pack_rows(sources, c, out);
    out += (2 * grid.dimension + 2) * ops.n_dofs;
    for (unsigned int f = 0; f < ops.n_faces; ++f)
      for (unsigned int k = 0; k < ops.n_face_points; ++k)
        *out++ = jump(sources, c, f, k);
  }

  void
  KernelCells::pack_triangle(const SweepPart &sources, const unsigned int c)
  {
    const CellOperators &ops = grid.operators_of(c);
    const unsigned int   n = ops.n_dofs, n_points = ops.n_face_points;
    std::array<double, plane_rows * most_triangle_dofs> rows;
    pack_rows(sources, c, rows.data());

    double *out = packed_sources.data() + first_source[c];
    for (unsigned int base = 0; base < 3; ++base)
      {
        triangle_basis->to_view(
          base, 1 / std::sqrt(ops.volume), rows.data(), plane_rows, out);
        out += plane_rows * n;
        for (unsigned int turns = 0; turns < 3; ++turns)
          for (unsigned int k = 0, f = (base + turns) % 3; k < n_points; ++k)
            *out++ = jump(
              sources, c, f, cells[c].is_reversed[f] ? n_points - 1 - k : k);
      }
  }

  void
  KernelCells::pack_sources(const SweepPart &sources)
  {
    parallel_for(cells.size(), [&](const std::size_t cell) {
      if (is_triangle(cell))
        pack_triangle(sources, cell);
      else
        pack_cell(sources, cell);
    });
  }

  void
  KernelCells::unpack_sums(const std::vector<LargeArray> &sums,
                           const std::vector<double *>   &fields) const
  {
    if (fields.empty() || sums.empty())
      return;
    parallel_for(cells.size(), [&](const std::size_t c) {
      const CellOperators &ops   = grid.operators_of(c);
      const std::size_t    first = grid.cells[c].first_dof, n = ops.n_dofs,
                        view_size = fields.size() * padded(n);
      const auto of_team          = [&](const std::size_t team) {
        return as_vector(sums[team].data() + cells[c].first_sum * fields.size(),
                         (is_triangle(c) ? 3 : 1) * view_size);
      };

      auto total = of_team(0);
      for (std::size_t team = 1; team < sums.size(); ++team)
        {
          total += of_team(team);
          of_team(team).setZero();
        }
      for (std::size_t f = 0; f < fields.size(); ++f)
        if (is_triangle(c))
          triangle_basis->from_views(std::sqrt(ops.volume),
                                     &total[f * padded(n)],
                                     view_size,
                                     fields[f] + first);
        else
          std::copy_n(&total[f * padded(n)], n, fields[f] + first);
      total.setZero();
    });
  }
} // namespace PhononGSIS::detail
