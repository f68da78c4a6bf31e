// The matrices of the upwind DG method, cell by cell. For a direction s, the
// weak form of s.grad f, integrated by parts twice, is
//
//   (psi, s.grad f) + < psi, |s.n| (f - f_upwind) >  on the inflow faces.
//
// It is linear in s, so one derivative matrix for each axis and the values of
// the basis at the face points serve all directions, and the HDG system too.

#include <phonon_gsis/base/runtime.h>

#include "fe/element_values.h"
#include "fe/fe_space.h"
#include "kinetic/grid_builder.h"

#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/meshworker/mesh_loop.h>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    /** Enough rows of at least three entries for a load of eight to overrun. */
    constexpr unsigned int spare_rows = 3;

    /** The table of @p entry(i, q), with a row for each quadrature point. */
    template <int dim, typename Entry>
    Matrix
    tabulate(const FEValuesBase<dim> &values, const Entry &entry)
    {
      Matrix table(values.n_quadrature_points, values.dofs_per_cell);
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
          table(q, i) = entry(i, q);
      return table;
    }

    template <int dim>
    Matrix
    shape_values(const FEValuesBase<dim> &values)
    {
      return tabulate(values, [&](const unsigned int i, const unsigned int q) {
        return values.shape_value(i, q);
      });
    }

    template <int dim>
    CellOperators
    assemble_cell(const Element<dim> &element, const FEValues<dim> &values)
    {
      const std::vector<double> &dx = values.get_JxW_values();
      const unsigned int         n  = values.dofs_per_cell;

      CellOperators ops;
      ops.n_dofs          = n;
      ops.n_faces         = element.fe->reference_cell().n_faces();
      ops.n_face_points   = element.face_quadrature.size();
      ops.first_trace_row = dim * n;
      ops.volume          = std::accumulate(dx.begin(), dx.end(), 0.);
      ops.table =
        Matrix(dim * n + ops.n_faces * ops.n_face_points + spare_rows, n);

      // Make the graded basis orthonormal on this cell.
      const Matrix graded     = shape_values(values) * element.graded_basis;
      const Matrix correction = transpose_times(graded, scale_rows(dx, graded))
                                  .inverse_cholesky_factor();
      ops.to_nodal        = element.graded_basis * correction;
      const Matrix psi_dx = scale_rows(dx, graded * correction);

      for (unsigned int d = 0; d < dim; ++d)
        {
          const Matrix gradients =
            tabulate(values, [&](const unsigned int i, const unsigned int q) {
              return values.shape_grad(i, q)[d];
            });
          Matrix derivative =
            transpose_times(psi_dx,                    // psi_i dx
                            gradients * ops.to_nodal); // d psi_j / dx_d
          // The constant's derivative is zero, not a rounding error.
          for (unsigned int i = 0; i < n; ++i)
            derivative(i, 0) = 0;
          ops.table.add(1, derivative, d * n);
        }
      return ops;
    }

    template <int dim>
    void
    assemble_face(const FESpace<dim>      &space,
                  const FEFaceValues<dim> &values,
                  const unsigned int       face,
                  AssembledCell           &cell)
    {
      CellOperators &ops = cell.operators;
      ops.table.add(1,
                    shape_values(values) * ops.to_nodal,
                    ops.first_trace_row + face * ops.n_face_points);
      for (const unsigned int q : values.quadrature_point_indices())
        cell.points[face].push_back(
          {space.to_metres(values.quadrature_point(q)),
           to_vector3(values.normal_vector(q)),
           values.JxW(q)});
    }

    template <int dim>
    Grid
    assemble(const FESpace<dim>       &space,
             const Subdomain          &subdomain,
             const std::vector<Patch> &patches)
    {
      using Iterator = typename Triangulation<dim>::active_cell_iterator;
      using Scratch  = ElementValues<dim>;

      const Triangulation<dim> &triangulation = *space.local->triangulation;
      std::vector<unsigned int> indices(triangulation.n_active_cells());
      for (unsigned int index = 0; index < space.n_cells(); ++index)
        indices[space.cell(index)->active_cell_index()] = index;

      const auto cell_worker =
        [&](const Iterator &cell, Scratch &scratch, AssembledCell &copy) {
          const Element<dim> &element = space.element(cell);
          copy                        = {indices[cell->active_cell_index()],
                                         assemble_cell(element, scratch.on(element, cell)),
                                         {}};
        };
      const auto boundary_worker = [&](const Iterator    &cell,
                                       const unsigned int face,
                                       Scratch           &scratch,
                                       AssembledCell     &copy) {
        assemble_face(
          space, scratch.on(space.element(cell), cell, face), face, copy);
      };
      // Each cell does its own side of a face; the builder joins the two.
      const auto face_worker = [&](const Iterator    &cell,
                                   const unsigned int face,
                                   unsigned int /*subface*/,
                                   const Iterator & /*neighbor*/,
                                   unsigned int /*neighbor_face*/,
                                   unsigned int /*neighbor_subface*/,
                                   Scratch       &scratch,
                                   AssembledCell &copy) {
        boundary_worker(cell, face, scratch, copy);
      };

      GridBuilder builder(
        space, subdomain, patches, space.element(space.cell(0)).trace_basis);
      MeshWorker::mesh_loop(
        filter_iterators(triangulation.active_cell_iterators(),
                         IteratorFilters::LocallyOwnedCell()),
        cell_worker,
        [&](const AssembledCell &copy) { builder.add(copy); },
        Scratch(),
        AssembledCell(),
        MeshWorker::assemble_own_cells | MeshWorker::assemble_boundary_faces |
          MeshWorker::assemble_own_interior_faces_both |
          MeshWorker::assemble_ghost_faces_both,
        boundary_worker,
        face_worker,
        2 * thread_count());
      builder.join_neighbors(space.ranks);
      return std::move(builder.grid);
    }
  } // namespace

  Grid
  assemble_grid(const Space              &space,
                const Subdomain          &subdomain,
                const std::vector<Patch> &patches)
  {
    if (space.dimension == 2)
      return assemble(
        dynamic_cast<const FESpace<2> &>(space), subdomain, patches);
    return assemble(
      dynamic_cast<const FESpace<3> &>(space), subdomain, patches);
  }
} // namespace PhononGSIS::detail
