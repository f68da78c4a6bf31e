// The matrices of the upwind DG method, cell by cell. For a direction s, the
// weak form of s.grad f, integrated by parts twice, is
//
//   (psi, s.grad f) + <psi, |s.n| (f - f_upwind)>  on the inflow faces.
//
// It is linear in s, so one derivative matrix for each axis and the values of
// the basis at the face points serve all directions, and the HDG system too.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>

#include "discretization/grid_assembly.h"
#include "discretization/periodic_faces.h"
#include "support/parallel.h"

#include <deal.II/base/work_stream.h>

#include <atomic>
#include <numeric>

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
    class CellAssembler
    {
    public:
      using CellIterator = typename Discretization<dim>::CellIterator;

      CellAssembler(const Discretization<dim> &discretization,
                    std::vector<Patch>        &patches,
                    const RegionLayout        &layout)
        : discretization(discretization)
        , unit(discretization.length_unit)
        , patches(patches)
        , layout(layout)
        , periodic(own_periodic_faces(), discretization.ranks, patches)
      {}

      AssembledCell
      assemble(const CellIterator &cell, ScratchValues<dim> &scratch) const
      {
        const Element<dim> &element = discretization.element(cell);
        AssembledCell       result{
          vertices_of(cell), {}, {}, layout.region_of(cell->material_id())};
        std::vector<Matrix> face_shapes;
        for (const unsigned int f : cell->face_indices())
          {
            const std::optional<FaceIdentity> whole = identify(cell, f);
            for (unsigned int part = 0; part < (whole ? 1 : 1U << (dim - 1));
                 ++part)
              {
                const unsigned int       subface = whole ? no_index : part;
                const FEFaceValues<dim> &values =
                  scratch.on_face(element, cell, f, subface);
                face_shapes.push_back(shape_values(values));
                result.sides.push_back(
                  {f,
                   subface,
                   patch_of(cell, f),
                   whole ? *whole :
                           identify_subface(cell, f, centre(points_of(values))),
                   face_points(values)});
              }
          }

        CellOperators &ops = result.operators;
        ops.n_faces        = result.sides.size();
        ops.n_face_points  = element.face_quadrature.size();
        assemble_interior(element, scratch.on_cell(element, cell), ops);
        for (unsigned int f = 0; f < ops.n_faces; ++f)
          {
            ops.table
              .middleRows(ops.first_trace_row + f * ops.n_face_points,
                          ops.n_face_points)
              .noalias() = face_shapes[f] * ops.to_nodal;
            for (const FacePoint &point : result.sides[f].points)
              ops.area_normals.push_back(point.weight * point.normal);
          }
        return result;
      }

    private:
      void
      assemble_interior(const Element<dim>  &element,
                        const FEValues<dim> &values,
                        CellOperators       &ops) const
      {
        std::vector<double> dx = values.get_JxW_values();
        for (double &weight : dx)
          weight /= Utilities::fixed_power<dim>(unit);
        if (!(*std::min_element(dx.begin(), dx.end()) > 0))
          throw InputError(
            "Mesh", "a cell of the triangulation is flat or inside out.");

        const unsigned int n = ops.n_dofs = values.dofs_per_cell;
        ops.first_trace_row               = dim * n;
        ops.volume = std::accumulate(dx.begin(), dx.end(), 0.);
        ops.table  = Matrix::Zero(
          dim * n + ops.n_faces * ops.n_face_points + spare_rows, n);

        // Make the graded basis orthonormal on this cell.
        const Matrix graded = shape_values(values) * element.graded_basis;
        const Matrix correction =
          inverse_cholesky_factor(weighted_products(graded, dx, graded));
        const Matrix psi = graded * correction;
        ops.to_nodal     = element.graded_basis * correction;

        for (unsigned int d = 0; d < dim; ++d)
          {
            const Matrix gradients =
              tabulate(values, [&](const unsigned int i, const unsigned int q) {
                return unit * values.shape_grad(i, q)[d];
              });
            auto derivative = ops.table.middleRows(d * n, n);
            derivative      = weighted_products(
              psi, dx, gradients * ops.to_nodal); // (psi_i, d psi_j / dx_d)

            // The constant's derivative is zero, not a rounding error.
            derivative.col(0).setZero();
          }
      }

      std::vector<FacePoint>
      face_points(const FEFaceValues<dim> &values) const
      {
        std::vector<FacePoint> points(values.n_quadrature_points);
        for (const unsigned int q : values.quadrature_point_indices())
          points[q] = {to_vector3(values.quadrature_point(q)),
                       to_vector3(values.normal_vector(q)),
                       values.JxW(q) / Utilities::fixed_power<dim - 1>(unit)};
        return points;
      }

      unsigned int
      patch_of(const CellIterator &cell, const unsigned int f) const
      {
        for (unsigned int p = 0; cell->at_boundary(f) && p < patches.size();
             ++p)
          if (patches[p].boundary_id == cell->face(f)->boundary_id())
            return p;
        return no_index;
      }

      /** A serial triangulation's cells may have any subdomain ids. */
      unsigned int
      owner_of(const CellIterator &cell) const
      {
        return discretization.ranks.size() > 1 ? cell->subdomain_id() : 0;
      }

      PeriodicFaces::OwnFace
      periodic_face(const CellIterator &cell, const unsigned int f) const
      {
        return {patch_of(cell, f),
                discretization.first_trace_dof(cell, f),
                vertices_of(cell->face(f))};
      }

      std::vector<PeriodicFaces::OwnFace>
      own_periodic_faces() const
      {
        std::vector<PeriodicFaces::OwnFace> faces;
        for (const CellIterator &cell : discretization.own_cells)
          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f) && patches[patch_of(cell, f)].partner)
              faces.push_back(periodic_face(cell, f));
        return faces;
      }

      /** What lies behind a face; nothing if that is finer. */
      std::optional<FaceIdentity>
      identify(const CellIterator &cell, const unsigned int f) const
      {
        std::optional<FaceIdentity> identity;
        if (cell->at_boundary(f))
          identity =
            patches[patch_of(cell, f)].partner ?
              periodic.image_of(periodic_face(cell, f)) :
              FaceIdentity{discretization.first_trace_dof(cell, f), no_index};
        else if (!cell->face(f)->has_children())
          {
            // After anisotropic refinement, a neighbor may have children that
            // do not divide the face.
            if (!cell->neighbor(f)->is_active())
              refuse_refinement();
            identity = {discretization.first_trace_dof(cell, f),
                        owner_of(cell->neighbor(f))};
          }
        return identity;
      }

      /** What lies behind the part of a face with this centre. */
      FaceIdentity
      identify_subface(const CellIterator &cell,
                       const unsigned int  f,
                       const Vector3      &middle) const
      {
        if (cell->at_boundary(f))
          {
            const FaceIdentity image =
              periodic.image_of_subface(periodic_face(cell, f), middle);
            if (cell->reference_cell().is_simplex())
              refuse_refinement();
            return image;
          }
        const auto face = cell->face(f);
        if (cell->reference_cell().is_simplex() ||
            face->n_children() != 1U << (dim - 1) ||
            face->n_active_descendants() != face->n_children())
          refuse_refinement();

        const auto distance = [&](const unsigned int child) {
          return norm(to_vector3(face->child(child)->center()) - middle);
        };
        unsigned int nearest = 0;
        for (unsigned int child = 1; child < face->n_children(); ++child)
          nearest = distance(child) < distance(nearest) ? child : nearest;
        const CellIterator neighbor =
          cell->neighbor_child_on_subface(f, nearest);
        return {
          discretization.first_trace_dof(neighbor, cell->neighbor_face_no(f)),
          owner_of(neighbor)};
      }

      [[noreturn]] static void
      refuse_refinement()
      {
        throw InputError("Mesh",
                         "hanging faces are supported on quadrilaterals and "
                         "hexahedra that are "
                         "refined isotropically. Refine simplices uniformly.");
      }

      const Discretization<dim> &discretization;
      const double               unit;
      const std::vector<Patch>  &patches;
      const RegionLayout        &layout;
      const PeriodicFaces        periodic;
    };
  } // namespace

  template <int dim>
  Grid
  assemble_grid(const Discretization<dim> &discretization,
                const std::vector<Patch>  &patches,
                const RegionLayout        &layout)
  {
    static std::atomic<std::size_t> n_grids = 0;

    Grid grid;
    grid.serial_number = ++n_grids;
    grid.dimension     = dim;
    grid.degree        = discretization.degree;
    grid.length_unit   = discretization.length_unit;
    grid.ranks         = discretization.ranks;
    grid.patches       = patches;
    grid.layout        = layout;
    grid.trace_basis =
      discretization.element(discretization.own_cells[0]).trace_basis;
    grid.n_face_points = grid.trace_basis.rows();
    grid.cells.reserve(discretization.n_cells());

    // WorkStream ends the program on an exception, so a fault is passed on as
    // data.
    using CopyData = std::variant<AssembledCell, std::exception_ptr>;
    const CellAssembler<dim> assembler(discretization, grid.patches, layout);
    const auto               worker =
      [&](const auto &cell, ScratchValues<dim> &scratch, CopyData &copy) {
        try
          {
            copy = assembler.assemble(*cell, scratch);
          }
        catch (const std::exception &)
          {
            copy = std::current_exception();
          }
      };

    GridBuilder        builder(grid);
    std::exception_ptr fault;
    const auto         copier = [&](const CopyData &copy) {
      if (!fault && copy.index() == 0)
        builder.add(std::get<AssembledCell>(copy));
      else if (!fault)
        fault = std::get<std::exception_ptr>(copy);
    };

    grid.ranks.together([&] {
      with_own_threads([&] {
        WorkStream::run(discretization.own_cells.begin(),
                        discretization.own_cells.end(),
                        worker,
                        copier,
                        ScratchValues<dim>(),
                        CopyData(),
                        2 * thread_count());
      });
      if (fault)
        std::rethrow_exception(fault);
    });
    builder.finish();
    return grid;
  }

  template Grid
  assemble_grid(const Discretization<2> &,
                const std::vector<Patch> &,
                const RegionLayout &);
  template Grid
  assemble_grid(const Discretization<3> &,
                const std::vector<Patch> &,
                const RegionLayout &);
} // namespace PhononGSIS::detail
