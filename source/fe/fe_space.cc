#include "fe/element_values.h"
#include "fe/fe_space.h"
#include "mesh/geometry.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace PhononGSIS::detail
{
  using namespace dealii;

  std::shared_ptr<const Space>
  Space::create(const std::shared_ptr<const LocalCells> &cells,
                const unsigned int                       degree)
  {
    if (cells->dimension == 2)
      return std::make_shared<FESpace<2>>(cells, degree);
    return std::make_shared<FESpace<3>>(cells, degree);
  }

  template <int dim>
  FESpace<dim>::FESpace(const std::shared_ptr<const LocalCells> &cells,
                        const unsigned int                       degree)
    : local(std::static_pointer_cast<const LocalTriangulation<dim>>(cells))
  {
    this->length_unit = local->length_unit;
    this->dimension   = dim;
    this->degree      = degree;
    this->ranks       = local->ranks;

    first_dof = {0};
    for (const CellIterator &cell : local->own_cells)
      {
        const bool simplex = cell->reference_cell().is_simplex();
        if (!elements[simplex])
          elements[simplex] = std::make_unique<Element<dim>>(simplex, degree);
        first_dof.push_back(first_dof.back() +
                            elements[simplex]->fe->n_dofs_per_cell());
      }
    for (const Point<dim - 1> &point :
         element(local->own_cells[0]).face_quadrature.get_points())
      unit_face_points.push_back(to_vector3(point));
  }

  template <int dim>
  unsigned int
  FESpace<dim>::n_cells() const
  {
    return first_dof.size() - 1;
  }

  template <int dim>
  typename FESpace<dim>::CellIterator
  FESpace<dim>::cell(const unsigned int index) const
  {
    return local->own_cells[index];
  }

  template <int dim>
  bool
  FESpace<dim>::is_simplex(const unsigned int index) const
  {
    return cell(index)->reference_cell().is_simplex();
  }

  template <int dim>
  const Element<dim> &
  FESpace<dim>::element(const CellIterator &cell) const
  {
    return *elements[cell->reference_cell().is_simplex()];
  }

  template <int dim>
  Vector3
  FESpace<dim>::to_metres(const Point<dim> &point) const
  {
    return local->origin + length_unit * to_vector3(point);
  }

  template <int dim>
  std::vector<double>
  FESpace<dim>::shape_values(const bool     simplex,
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
  FESpace<dim>::position(const Location &location) const
  {
    const CellIterator c = cell(location.cell);
    Point<dim>         point;
    for (const unsigned int v : c->vertex_indices())
      point += c->reference_cell().d_linear_shape_function(
                 to_point<dim>(location.unit_point), v) *
               c->vertex(v);
    return to_metres(point);
  }

  template <int dim>
  std::optional<Vector3>
  FESpace<dim>::unit_point_in(const CellIterator &cell,
                              const Vector3      &point) const
  {
    const double tolerance = 1e-8;
    try
      {
        const Vector3 unit =
          to_vector3(element(cell).mapping.transform_real_to_unit_cell(
            cell, to_point<dim>(point - local->origin) / length_unit));
        const auto [least, most] = std::minmax({unit[0], unit[1], unit[2]});
        const double extent      = cell->reference_cell().is_simplex() ?
                                     unit[0] + unit[1] + unit[2] :
                                     most;
        return least > -tolerance && extent < 1 + tolerance ?
                 std::optional(unit) :
                 std::nullopt;
      }
    catch (const typename Mapping<dim>::ExcTransformationFailed &)
      {
        return std::nullopt;
      }
  }

  template <int dim>
  std::vector<std::optional<Space::Location>>
  FESpace<dim>::locate(const std::vector<Vector3> &points) const
  {
    const PointFinder                    finder(points);
    std::vector<std::optional<Location>> locations(points.size());
    for (unsigned int index = 0; index < n_cells(); ++index)
      {
        const CellIterator   c = cell(index);
        std::vector<Vector3> corners;
        for (const unsigned int v : c->vertex_indices())
          corners.push_back(to_metres(c->vertex(v)));
        for (const unsigned int p :
             finder.near(centre(corners), 1.001 * radius(corners)))
          if (!locations[p])
            if (const std::optional<Vector3> unit = unit_point_in(c, points[p]))
              locations[p] = {index, *unit};
      }
    return locations;
  }

  template <int dim>
  std::vector<double>
  FESpace<dim>::integrate(const ScalarFunction &function) const
  {
    std::vector<double> integrals(first_dof.back());
    ElementValues<dim>  scratch;
    for (unsigned int index = 0; index < n_cells(); ++index)
      {
        const FEValues<dim> &values =
          scratch.on(element(cell(index)), cell(index));
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const double f = function(to_metres(values.quadrature_point(q)));
            for (const unsigned int i : values.dof_indices())
              integrals[first_dof[index] + i] +=
                values.shape_value(i, q) * f * values.JxW(q);
          }
      }
    return integrals;
  }

  template class FESpace<2>;
  template class FESpace<3>;
} // namespace PhononGSIS::detail
