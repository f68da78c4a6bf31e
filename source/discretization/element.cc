#include "discretization/element.h"
#include "discretization/exponents.h"
#include "discretization/simplex_elements.h"

#include <deal.II/base/qprojector.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    ReferenceCell
    reference_cell(const bool simplex)
    {
      return simplex ? ReferenceCells::get_simplex<dim>() :
                       ReferenceCells::get_hypercube<dim>();
    }

    template <int dim>
    std::unique_ptr<FiniteElement<dim>>
    make_cell_element(const bool simplex, const unsigned int degree)
    {
      if (!simplex)
        return std::make_unique<FE_DGQ<dim>>(degree);
      return make_simplex_element<dim>(degree);
    }

    // QGaussSimplex is exact to degree 7 only, and empty beyond that.
    template <int dim>
    Quadrature<dim>
    make_cell_quadrature(const bool simplex, const unsigned int degree)
    {
      if (simplex)
        return QWitherdenVincentSimplex<dim>(degree + 1);
      return QGauss<dim>(degree + 2);
    }

    template <int dim>
    Quadrature<dim - 1>
    make_face_quadrature(const bool simplex, const unsigned int degree)
    {
      if (simplex && dim == 3)
        return QWitherdenVincentSimplex<dim - 1>(degree,
                                                 /*use_odd_order=*/false);
      return QGauss<dim - 1>(degree + 1);
    }

    template <int dim>
    Matrix
    make_graded_basis(const FiniteElement<dim> &fe,
                      const Quadrature<dim>    &quadrature)
    {
      const bool                   simplex = fe.reference_cell().is_simplex();
      const std::vector<Exponents> exponents =
        graded_exponents(dim, fe.degree, simplex);
      const double       middle = simplex ? 1. / (dim + 1) : 0.5;
      const unsigned int n      = fe.n_dofs_per_cell();

      Matrix basis(n, n), values(quadrature.size(), n);
      for (unsigned int i = 0; i < n; ++i)
        {
          for (unsigned int j = 0; j < n; ++j)
            {
              basis(i, j) = 1;
              for (unsigned int d = 0; d < dim; ++d)
                basis(i, j) *= std::pow(fe.unit_support_point(i)[d] - middle,
                                        exponents[j][d]);
            }
          for (unsigned int q = 0; q < quadrature.size(); ++q)
            values(q, i) = fe.shape_value(i, quadrature.point(q));
        }

      const Matrix monomials = values * basis;
      return basis * inverse_cholesky_factor(weighted_products(
                       monomials, quadrature.get_weights(), monomials));
    }

    template <int dim>
    Matrix
    make_trace_basis(const FiniteElement<dim>  &trace_fe,
                     const Mapping<dim>        &mapping,
                     const Quadrature<dim - 1> &quadrature)
    {
      Triangulation<dim> unit_cell;
      GridGenerator::reference_cell(unit_cell, trace_fe.reference_cell());
      FEFaceValues<dim> face_values(
        mapping, trace_fe, quadrature, update_values);
      face_values.reinit(unit_cell.begin(), 0);

      // The functions of face 0 come first.
      Matrix basis(quadrature.size(), trace_fe.n_dofs_per_face(0));
      for (unsigned int q = 0; q < basis.rows(); ++q)
        for (unsigned int i = 0; i < basis.cols(); ++i)
          basis(q, i) = face_values.shape_value(i, q);
      return basis;
    }

    const UpdateFlags values_and_weights =
      update_values | update_quadrature_points | update_JxW_values;
  } // namespace

  template <int dim>
  Element<dim>::Element(const bool         simplex,
                        const unsigned int degree,
                        const bool         is_mixed)
    : mapping(reference_cell<dim>(simplex)
                .template get_default_linear_mapping<dim, dim>())
    , fe(make_cell_element<dim>(simplex, degree))
    , trace_fe(make_trace_element<dim>(simplex, degree, is_mixed))
    , cell_quadrature(make_cell_quadrature<dim>(simplex, degree))
    , face_quadrature(make_face_quadrature<dim>(simplex, degree))
    , graded_basis(make_graded_basis(*fe, cell_quadrature))
    , trace_basis(make_trace_basis(*trace_fe, mapping, face_quadrature))
  {
    AssertDimension(face_quadrature.size(),
                    (simplex && dim == 3 ?
                       n_triangle_points(degree) :
                       n_polynomials(dim - 1, degree, simplex)));
  }

  template <int dim>
  const FEValues<dim> &
  ScratchValues<dim>::on_cell(
    const Element<dim>                               &element,
    const typename Triangulation<dim>::cell_iterator &cell)
  {
    FEValues<dim> &values =
      cell_values
        .try_emplace(&element,
                     element.mapping,
                     *element.fe,
                     element.cell_quadrature,
                     values_and_weights | update_gradients)
        .first->second;
    values.reinit(cell);
    return values;
  }

  template <int dim>
  const FEFaceValues<dim> &
  ScratchValues<dim>::on_face(
    const Element<dim>                               &element,
    const typename Triangulation<dim>::cell_iterator &cell,
    const unsigned int                                face_no,
    const unsigned int                                subface)
  {
    auto found = face_values.find({&element, subface});
    if (found == face_values.end())
      found = face_values
                .try_emplace({&element, subface},
                             element.mapping,
                             *element.fe,
                             subface == no_index ?
                               element.face_quadrature :
                               QProjector<dim - 1>::project_to_child(
                                 ReferenceCells::get_hypercube<dim - 1>(),
                                 element.face_quadrature,
                                 subface),
                             values_and_weights | update_normal_vectors)
                .first;
    found->second.reinit(cell, face_no);
    return found->second;
  }

  template class ScratchValues<2>;
  template class ScratchValues<3>;
  template struct Element<2>;
  template struct Element<3>;
} // namespace PhononGSIS::detail
