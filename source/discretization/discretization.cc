#include <phonon_gsis/base/errors.h>

#include "discretization/discretization.h"
#include "discretization/grid_assembly.h"
#include "meshes/geometry.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    std::shared_ptr<DiscretizationBase>
    discretize(const std::shared_ptr<const Triangulation<dim>> &triangulation,
               const unsigned int                               degree,
               const double                                     length_unit,
               const Communicator                              &ranks)
    {
      return std::make_shared<Discretization<dim>>(
        triangulation, degree, length_unit, ranks);
    }
  } // namespace

  std::shared_ptr<const DiscretizationBase>
  DiscretizationBase::create(const AnyTriangulation &triangulation,
                             const unsigned int      degree,
                             const double            length_unit,
                             const Communicator     &ranks,
                             const Communicator     &all_ranks)
  {
    const auto made = std::visit(
      [&](const auto &given) {
        return discretize(given, degree, length_unit, ranks);
      },
      triangulation);
    made->all_ranks = all_ranks;
    return made;
  }

  void
  DiscretizationBase::require_unchanged() const
  {
    if (has_changed)
      throw InputError(
        "the triangulation has changed since this solution was found. "
        "Use the solution before refining, or solve again.");
  }

  template <int dim>
  Discretization<dim>::Discretization(
    std::shared_ptr<const Triangulation<dim>> given,
    const unsigned int                        degree,
    const double                              length_unit,
    const Communicator                       &ranks)
    : triangulation(std::move(given))
    , cell_dofs(*triangulation)
    , trace_dofs(*triangulation)
    , on_change(triangulation->signals.any_change.connect(
        [this] { has_changed = true; }))
  {
    this->dimension   = dim;
    this->degree      = degree;
    this->length_unit = length_unit;
    this->ranks       = ranks;
    distribute_dofs();

    std::map<types::global_dof_index, CellIterator> by_first_dof;
    for (const CellIterator &cell : cell_dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        by_first_dof[cell->dof_index(0, cell->active_fe_index())] = cell;
    first_dof = {0};
    for (const auto &[dof, cell] : by_first_dof)
      {
        AssertDimension(cell_dofs.locally_owned_dofs().index_within_set(dof),
                        first_dof.back());
        own_cells.push_back(cell);
        first_dof.push_back(first_dof.back() +
                            cell->get_fe().n_dofs_per_cell());
      }
    for (const Point<dim - 1> &point :
         element(own_cells[0]).face_quadrature.get_points())
      unit_face_points.push_back(to_vector3(point));
  }

  template <int dim>
  void
  Discretization<dim>::distribute_dofs()
  {
    std::array<bool, 2> has_shape = {};
    for (const ReferenceCell &shape : triangulation->get_reference_cells())
      has_shape[shape.is_simplex()] = true;
    const bool is_mixed = has_shape[0] && has_shape[1];
    for (const ReferenceCell &shape : triangulation->get_reference_cells())
      if (dim == 3 &&
          (is_mixed || !(shape.is_simplex() || shape.is_hyper_cube())))
        throw InputError("Mesh",
                         "a 3D mesh must be all tetrahedra or all hexahedra.");

    hp::FECollection<dim> on_cells, on_faces;
    for (const bool simplex : {false, true})
      if (has_shape[simplex])
        {
          elements[simplex] =
            std::make_unique<Element<dim>>(simplex, degree, is_mixed);
          on_cells.push_back(*elements[simplex]->fe);
          on_faces.push_back(*elements[simplex]->trace_fe);
          mappings.push_back(elements[simplex]->mapping);
        }
    for (DoFHandler<dim> *const handler : {&cell_dofs, &trace_dofs})
      {
        for (const CellIterator &cell : handler->active_cell_iterators())
          if (is_mixed && cell->is_locally_owned())
            cell->set_active_fe_index(cell->reference_cell().is_simplex() ? 1 :
                                                                            0);
        handler->distribute_dofs(handler == &cell_dofs ? on_cells : on_faces);
      }
  }

  template <int dim>
  types::global_dof_index
  Discretization<dim>::first_trace_dof(const CellIterator &cell,
                                       const unsigned int  face_no) const
  {
    Assert(!cell->face(face_no)->has_children(), ExcInternalError());
    const CellIterator same(
      triangulation.get(), cell->level(), cell->index(), &trace_dofs);
    return same->face(face_no)->dof_index(0, same->active_fe_index());
  }

  template <int dim>
  bool
  Discretization<dim>::is_simplex(const unsigned int cell) const
  {
    return own_cells[cell]->reference_cell().is_simplex();
  }

  template <int dim>
  unsigned int
  Discretization<dim>::material_id(const unsigned int cell) const
  {
    return own_cells[cell]->material_id();
  }

  template <int dim>
  std::size_t
  Discretization<dim>::coarse_cell_id(const unsigned int cell) const
  {
    return own_cells[cell]->id().get_coarse_cell_id();
  }

  template <int dim>
  std::vector<Vector3>
  Discretization<dim>::vertices(const unsigned int                cell,
                                const std::optional<unsigned int> face_no) const
  {
    return face_no ? vertices_of(own_cells[cell]->face(*face_no)) :
                     vertices_of(own_cells[cell]);
  }

  template <int dim>
  std::vector<double>
  Discretization<dim>::shape_values(const bool     simplex,
                                    const Vector3 &unit_point) const
  {
    const FiniteElement<dim> &fe = *elements[simplex]->fe;
    std::vector<double>       values(fe.n_dofs_per_cell());
    for (unsigned int i = 0; i < values.size(); ++i)
      values[i] = fe.shape_value(i, to_point<dim>(unit_point));
    return values;
  }

  template <int dim>
  Vector3
  Discretization<dim>::position(const Location &location) const
  {
    const CellIterator &cell = own_cells[location.cell];
    Tensor<1, dim>      from_first;
    for (const unsigned int v : cell->vertex_indices())
      from_first += cell->reference_cell().d_linear_shape_function(
                      to_point<dim>(location.unit_point), v) *
                    (cell->vertex(v) - cell->vertex(0));
    return to_vector3(cell->vertex(0) + from_first);
  }

  template <int dim>
  std::optional<Vector3>
  Discretization<dim>::unit_point_in(const CellIterator &cell,
                                     const Vector3      &point) const
  {
    // Newton's method, from the centre. deal.II's own has tolerances that do
    // not suit coordinates of nanometres.
    const ReferenceCell shape = cell->reference_cell();
    Point<dim>          unit  = to_point<dim>(
      (shape.is_simplex() ? 1. / (dim + 1) : 0.5) * Vector3(1, 1, 1));
    for (unsigned int step = 0; step < 20; ++step)
      {
        Tensor<1, dim> miss = to_point<dim>(point) - cell->vertex(0);
        Tensor<2, dim> jacobian;
        for (const unsigned int v : cell->vertex_indices())
          {
            const Tensor<1, dim> x     = cell->vertex(v) - cell->vertex(0);
            const double         share = shape.d_linear_shape_function(unit, v);
            miss -= share * x;

            // The shape functions are linear along each axis. In deal.II 9.4
            // those of tetrahedra have no gradients.
            Tensor<1, dim> gradient;
            for (unsigned int d = 0; d < dim; ++d)
              gradient[d] = shape.d_linear_shape_function(
                              unit + Point<dim>::unit_vector(d), v) -
                            share;
            jacobian += outer_product(x, gradient);
          }
        if (!(determinant(jacobian) > 0))
          break;
        const Tensor<1, dim> change = invert(jacobian) * miss;
        unit += change;
        if (change.norm() < 1e-10)
          return shape.contains_point(unit, 1e-8) ?
                   std::optional(to_vector3(unit)) :
                   std::nullopt;
      }
    return std::nullopt;
  }

  template <int dim>
  std::vector<std::optional<DiscretizationBase::Location>>
  Discretization<dim>::locate(const std::vector<Vector3> &points) const
  {
    const PointFinder                    finder(points);
    std::vector<std::optional<Location>> locations(points.size());
    for (unsigned int c = 0; c < n_cells(); ++c)
      {
        const std::vector<Vector3> corners = vertices_of(own_cells[c]);
        for (const unsigned int p :
             finder.near(centre(corners), 1.001 * radius(corners)))
          if (!locations[p])
            if (const std::optional<Vector3> unit =
                  unit_point_in(own_cells[c], points[p]))
              locations[p] = {c, *unit};
      }
    return locations;
  }

  template <int dim>
  std::vector<double>
  Discretization<dim>::integrate(const ScalarFunction            &function,
                                 const std::vector<unsigned int> &cells) const
  {
    const double        unit = std::pow(length_unit, dim);
    std::vector<double> integrals(first_dof.back());
    ScratchValues<dim>  scratch;
    for (const unsigned int c : cells)
      {
        const FEValues<dim> &values =
          scratch.on_cell(element(own_cells[c]), own_cells[c]);
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const double f = function(to_vector3(values.quadrature_point(q)));
            for (const unsigned int i : values.dof_indices())
              integrals[first_dof[c] + i] +=
                values.shape_value(i, q) * f * (values.JxW(q) / unit);
          }
      }
    return integrals;
  }

  template <int dim>
  Grid
  Discretization<dim>::make_grid(const std::vector<Patch> &patches,
                                 const RegionLayout       &layout) const
  {
    return assemble_grid(*this, patches, layout);
  }

  template class Discretization<2>;
  template class Discretization<3>;
} // namespace PhononGSIS::detail
