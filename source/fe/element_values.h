#pragma once

#include "fe/element.h"

#include <deal.II/fe/fe_values.h>

#include <map>

namespace PhononGSIS::detail
{
  /** FEValues and FEFaceValues for whichever shapes of cell a loop meets. */
  template <int dim>
  class ElementValues
  {
  public:
    using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

    ElementValues() = default;

    /** mesh_loop copies its scratch objects; each copy makes its own values. */
    ElementValues(const ElementValues & /*other*/)
    {}

    const dealii::FEValues<dim> &
    on(const Element<dim> &element, const CellIterator &cell)
    {
      auto &values = cell_values[&element];
      if (!values)
        values = std::make_unique<dealii::FEValues<dim>>(
          element.mapping,
          *element.fe,
          element.cell_quadrature,
          flags | dealii::update_gradients);
      values->reinit(cell);
      return *values;
    }

    const dealii::FEFaceValues<dim> &
    on(const Element<dim> &element,
       const CellIterator &cell,
       const unsigned int  face)
    {
      auto &values = face_values[&element];
      if (!values)
        values = std::make_unique<dealii::FEFaceValues<dim>>(
          element.mapping,
          *element.fe,
          element.face_quadrature,
          flags | dealii::update_normal_vectors);
      values->reinit(cell, face);
      return *values;
    }

  private:
    const dealii::UpdateFlags flags = dealii::update_values |
                                      dealii::update_quadrature_points |
                                      dealii::update_JxW_values;

    std::map<const Element<dim> *, std::unique_ptr<dealii::FEValues<dim>>>
      cell_values;
    std::map<const Element<dim> *, std::unique_ptr<dealii::FEFaceValues<dim>>>
      face_values;
  };
} // namespace PhononGSIS::detail
