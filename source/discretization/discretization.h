#pragma once

#include "discretization/discretization_base.h"
#include "discretization/element.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/mapping_collection.h>

namespace PhononGSIS::detail
{
  /**
   * The triangulation, and the finite element spaces on its cells and faces.
   */
  template <int dim>
  class Discretization : public DiscretizationBase
  {
  public:
    using CellIterator = typename dealii::DoFHandler<dim>::active_cell_iterator;

    Discretization(
      std::shared_ptr<const dealii::Triangulation<dim>> triangulation,
      unsigned int                                      degree,
      double                                            length_unit,
      const Communicator                               &ranks);

    bool
    is_simplex(unsigned int cell) const override;

    unsigned int
    material_id(unsigned int cell) const override;

    std::size_t
    coarse_cell_id(unsigned int cell) const override;

    std::vector<Vector3>
    vertices(unsigned int                cell,
             std::optional<unsigned int> face_no) const override;

    std::vector<double>
    shape_values(bool simplex, const Vector3 &unit_point) const override;

    Vector3
    position(const Location &location) const override;

    std::vector<std::optional<Location>>
    locate(const std::vector<Vector3> &points) const override;

    std::vector<double>
    integrate(const ScalarFunction            &function,
              const std::vector<unsigned int> &cells) const override;

    Grid
    make_grid(const std::vector<Patch> &patches,
              const RegionLayout       &layout) const override;

    const Element<dim> &
    element(const CellIterator &cell) const
    {
      return *elements[cell->reference_cell().is_simplex()];
    }

    /**
     * A face's first unknown on trace_dofs, by which all ranks know that face.
     */
    dealii::types::global_dof_index
    first_trace_dof(const CellIterator &cell, unsigned int face_no) const;

    const std::shared_ptr<const dealii::Triangulation<dim>> triangulation;

    /** The discontinuous polynomials on the cells, and those on the faces. */
    dealii::DoFHandler<dim> cell_dofs, trace_dofs;

    /** By active FE index. Only a mixed mesh has two. */
    dealii::hp::MappingCollection<dim> mappings;

    std::vector<CellIterator> own_cells;

  private:
    void
    distribute_dofs();

    std::optional<Vector3>
    unit_point_in(const CellIterator &cell, const Vector3 &point) const;

    /** For hypercubes and for simplices, where the mesh has them. */
    std::array<std::unique_ptr<const Element<dim>>, 2> elements;

    boost::signals2::scoped_connection on_change;
  };
} // namespace PhononGSIS::detail
