#pragma once

#include <phonon_gsis/base/vector3.h>

#include "base/communicator.h"

#include <memory>
#include <optional>

namespace PhononGSIS::detail
{
  struct LocalCells;

  /**
   * The discontinuous polynomials on this rank's cells, for code that needs
   * neither the dimension nor deal.II. A field in it is the nodal values of
   * cell after cell. Points are in metres here; integrals are in the solver's
   * units.
   */
  class Space
  {
  public:
    struct Location
    {
      unsigned int cell;
      Vector3      unit_point;
    };

    static std::shared_ptr<const Space>
    create(const std::shared_ptr<const LocalCells> &cells, unsigned int degree);

    virtual ~Space() = default;

    virtual unsigned int
    n_cells() const = 0;

    virtual bool
    is_simplex(unsigned int cell) const = 0;

    /** The values of a cell's shape functions at a point of the unit cell. */
    virtual std::vector<double>
    shape_values(bool simplex, const Vector3 &unit_point) const = 0;

    virtual Vector3
    position(const Location &location) const = 0;

    /** For each point, a cell that holds it, if there is one. */
    virtual std::vector<std::optional<Location>>
    locate(const std::vector<Vector3> &points) const = 0;

    /** The integrals of @p function against every shape function. */
    virtual std::vector<double>
    integrate(const ScalarFunction &function) const = 0;

    unsigned int dimension   = 0;
    unsigned int degree      = 0;
    double       length_unit = 0;
    Communicator ranks;

    /** The points of the faces' quadrature, on the unit face. */
    std::vector<Vector3> unit_face_points;

    /** Where each cell's values start in a field, and last the field's size. */
    std::vector<std::size_t> first_dof;
  };
} // namespace PhononGSIS::detail
