#pragma once

#include "meshes/deal_ii_points.h"
#include "support/constants.h"
#include "support/matrix.h"

#include <deal.II/fe/fe_values.h>

#include <map>

namespace PhononGSIS::detail
{
  /** The finite elements, mapping and quadratures for one shape of cell. */
  template <int dim>
  struct Element
  {
    /** A mesh that @p is_mixed has triangles and quadrilaterals. */
    Element(bool simplex, unsigned int degree, bool is_mixed);

    const dealii::Mapping<dim> &mapping;

    /** On the cell, and on its faces. */
    std::unique_ptr<const dealii::FiniteElement<dim>> fe, trace_fe;

    /**
     * Exact for the mass and derivative matrices on any straight-edged cell.
     */
    dealii::Quadrature<dim> cell_quadrature;

    /**
     * Exact for the flux of a product of two traces, with the fewest points.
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

  /** FEValues and FEFaceValues for whichever shapes of cell a loop meets. */
  template <int dim>
  class ScratchValues
  {
  public:
    ScratchValues() = default;

    /**
     * WorkStream copies its scratch objects; each copy makes its own values.
     */
    ScratchValues(const ScratchValues & /*other*/)
    {}

    const dealii::FEValues<dim> &
    on_cell(const Element<dim>                                       &element,
            const typename dealii::Triangulation<dim>::cell_iterator &cell);

    /**
     * On a face, or on the child @p subface of the unit face. Unlike
     * FESubfaceValues, this also divides a periodic face whose image is
     * refined.
     */
    const dealii::FEFaceValues<dim> &
    on_face(const Element<dim>                                       &element,
            const typename dealii::Triangulation<dim>::cell_iterator &cell,
            unsigned int                                              face_no,
            unsigned int subface = no_index);

  private:
    std::map<const Element<dim> *, dealii::FEValues<dim>> cell_values;
    std::map<std::pair<const Element<dim> *, unsigned int>,
             dealii::FEFaceValues<dim>>
      face_values;
  };

  /** The quadrature points, in metres. */
  template <int dim>
  std::vector<Vector3>
  points_of(const dealii::FEValuesBase<dim> &values)
  {
    std::vector<Vector3> points(values.n_quadrature_points);
    for (const unsigned int q : values.quadrature_point_indices())
      points[q] = to_vector3(values.quadrature_point(q));
    return points;
  }
} // namespace PhononGSIS::detail
