#pragma once

#include "discretization/integration/cube_image.h"
#include "input/formula.h"

namespace PhononGSIS::detail
{

  /**
   * Finds where a function has features that a quadrature would miss. For a
   * Formula interval arithmetic proves it, at the cost of one evaluation. Any
   * other function has to be probed on a lattice.
   */
  class Survey
  {
  public:
    /** The lattice has this many steps along a whole cell or face. */
    Survey(ScalarFunction function, unsigned int lattice_steps);

    Enclosure
    enclose(const CubeImage &image, const Piece &piece) const;

    /** The function's formula, if it has one. */
    const Formula *
    formula() const
    {
      return function.target<Formula>();
    }

    const ScalarFunction function;

  private:
    Enclosure
    probe(const CubeImage &image, const Piece &piece) const;

    const unsigned int lattice_steps;
  };
} // namespace PhononGSIS::detail
