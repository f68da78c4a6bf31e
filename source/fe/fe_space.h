#pragma once

#include "fe/element.h"
#include "fe/space.h"
#include "fe/triangulation.h"

namespace PhononGSIS::detail
{
  /** A Space with the deal.II objects behind it. */
  template <int dim>
  class FESpace : public Space
  {
  public:
    using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

    FESpace(const std::shared_ptr<const LocalCells> &cells,
            unsigned int                             degree);

    unsigned int
    n_cells() const override;

    bool
    is_simplex(unsigned int cell) const override;

    std::vector<double>
    shape_values(bool simplex, const Vector3 &unit_point) const override;

    Vector3
    position(const Location &location) const override;

    std::vector<std::optional<Location>>
    locate(const std::vector<Vector3> &points) const override;

    std::vector<double>
    integrate(const ScalarFunction &function) const override;

    CellIterator
    cell(unsigned int index) const;

    const Element<dim> &
    element(const CellIterator &cell) const;

    /** A point of the triangulation, in metres. */
    Vector3
    to_metres(const dealii::Point<dim> &point) const;

    const std::shared_ptr<const LocalTriangulation<dim>> local;

  private:
    std::optional<Vector3>
    unit_point_in(const CellIterator &cell, const Vector3 &point) const;

    /** For hypercubes and for simplices, where the mesh has them. */
    std::array<std::unique_ptr<const Element<dim>>, 2> elements;
  };
} // namespace PhononGSIS::detail
