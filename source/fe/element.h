#pragma once

#include <phonon_gsis/base/vector3.h>

#include "base/matrix.h"

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

namespace PhononGSIS::detail
{
  template <int dim>
  Vector3
  to_vector3(const dealii::Tensor<1, dim> &tensor)
  {
    Vector3 vector;
    for (unsigned int d = 0; d < dim; ++d)
      vector[d] = tensor[d];
    return vector;
  }

  template <int dim>
  dealii::Point<dim>
  to_point(const Vector3 &vector)
  {
    dealii::Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = vector[d];
    return point;
  }

  /** The finite element, mapping and quadratures for one shape of cell. */
  template <int dim>
  struct Element
  {
    Element(bool simplex, unsigned int degree);

    const dealii::Mapping<dim>                       &mapping;
    std::unique_ptr<const dealii::FiniteElement<dim>> fe;

    /** Exact for the mass and derivative matrices on any straight-edged cell.
     */
    dealii::Quadrature<dim> cell_quadrature;

    /** Exact for the flux of a product of two traces, with the fewest points.
     */
    dealii::Quadrature<dim - 1> face_quadrature;

    /**
     * The nodal values (rows) of a basis (columns) that is orthonormal on the
     * unit cell and ordered by degree. The span of its first m functions is
     * closed under differentiation, so each leading block of an upwind matrix
     * is an upwind matrix itself, and invertible however long the free path.
     */
    Matrix graded_basis;

    /** The trace element's functions (columns) at the face points (rows). */
    Matrix trace_basis;
  };
} // namespace PhononGSIS::detail
