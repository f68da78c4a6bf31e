#pragma once

#include "discretization/domain.h"

namespace PhononGSIS::detail
{
  struct Grid;

  /**
   * A Discretization<dim> for code that needs neither the dimension nor
   * deal.II's headers.
   *
   * Cells are this rank's own, in the order of their degrees of freedom. A
   * nodal field is thus the locally owned part of a vector on the cells'
   * DoFHandler. Points are in metres, and integrals in the solver's unit of
   * length.
   */
  class DiscretizationBase
  {
  public:
    struct Location
    {
      unsigned int cell;
      Vector3      unit_point;
    };

    /**
     * Of @p all_ranks, the first group of @p ranks divides the triangulation,
     * and so does each further one.
     */
    static std::shared_ptr<const DiscretizationBase>
    create(const AnyTriangulation &triangulation,
           unsigned int            degree,
           double                  length_unit,
           const Communicator     &ranks,
           const Communicator     &all_ranks);

    virtual ~DiscretizationBase() = default;

    unsigned int
    n_cells() const
    {
      return first_dof.size() - 1;
    }

    virtual bool
    is_simplex(unsigned int cell) const = 0;

    virtual unsigned int
    material_id(unsigned int cell) const = 0;

    /** A cell's number in the mesh that the triangulation was made from. */
    virtual std::size_t
    coarse_cell_id(unsigned int cell) const = 0;

    /** Of a cell, or of its face with this number. */
    virtual std::vector<Vector3>
    vertices(unsigned int                cell,
             std::optional<unsigned int> face_no = {}) const = 0;

    /** The values of a cell's shape functions at a point of the unit cell. */
    virtual std::vector<double>
    shape_values(bool simplex, const Vector3 &unit_point) const = 0;

    virtual Vector3
    position(const Location &location) const = 0;

    /** For each point, a cell that holds it, if there is one. */
    virtual std::vector<std::optional<Location>>
    locate(const std::vector<Vector3> &points) const = 0;

    /** The integrals of @p function against every shape function of the @p cells. */
    virtual std::vector<double>
    integrate(const ScalarFunction            &function,
              const std::vector<unsigned int> &cells) const = 0;

    /** The tables that the solvers work from. */
    virtual Grid
    make_grid(const std::vector<Patch> &patches,
              const RegionLayout       &layout) const = 0;

    /** Throw an InputError if the triangulation has been changed since. */
    void
    require_unchanged() const;

    unsigned int dimension   = 0;
    unsigned int degree      = 0;
    double       length_unit = 0;

    /** Those of this rank's direction group, and those of all groups. */
    Communicator ranks, all_ranks;

    /** The points of the faces' quadrature, on the unit face. */
    std::vector<Vector3> unit_face_points;

    /** Where each cell's values start in a field, and last the field's size. */
    std::vector<std::size_t> first_dof;

  protected:
    bool has_changed = false;
  };
} // namespace PhononGSIS::detail
