#pragma once

#include "discretization/discretization_base.h"
#include "support/matrix.h"

namespace PhononGSIS::detail
{
  /**
   * The evenly spaced points that determine a cell's polynomials, in the order
   * of VTK's Lagrange cells as file versions before 2.1 have it.
   */
  std::vector<Vector3>
  lattice_points(unsigned int dimension, bool simplex, unsigned int degree);

  /** Evaluates fields at the lattice points of cell after cell. */
  class Lattice
  {
  public:
    explicit Lattice(const DiscretizationBase &space);

    std::vector<double>
    values(const std::vector<double> &field) const;

    /** In metres. */
    std::vector<Vector3>
    positions() const;

  private:
    const DiscretizationBase &space;

    /**
     * For hypercubes and for simplices: the points, and the shape values there.
     */
    std::array<std::vector<Vector3>, 2> points;
    std::array<Matrix, 2>               interpolation;
  };
} // namespace PhononGSIS::detail
