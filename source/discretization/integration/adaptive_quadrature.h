#pragma once

#include "discretization/integration/cube_image.h"
#include "support/communicator.h"
#include "support/constants.h"

namespace PhononGSIS::detail
{
  /**
   * Integrals of a function against polynomials, on cells or faces within which
   * it may jump or have narrow peaks.
   *
   * Where the function is smooth, the element's own quadrature is checked and
   * kept. Any other cell is halved again and again. A piece on which the
   * function is smooth gets a Gauss rule. A piece that still holds a jump, but
   * too little to matter by itself, gets the value at one random point. The
   * errors of those cancel, where those of a rule would add up. The pieces
   * shrink until the total is good to 0.1% or better.
   */
  class AdaptiveQuadrature
  {
  public:
    struct Domain
    {
      CubeImage image;

      /** The integral by the element's own quadrature. */
      double plain_integral;
    };

    /** A point on deal.II's unit cell, and its weight times the function. */
    struct Term
    {
      Vector3 unit_point;
      double  weight;
    };

    /** Integrals over the domains of all ranks. */
    struct Totals
    {
      /** Of |f| and of f^2. */
      double gross = 0, square = 0;

      /** A likely bound on the error in that of f. */
      double error = 0;

      /** The least value of f at any point that was used. */
      double least = infinity;
    };

    /**
     * Integrate f = @p function - @p offset over this rank's @p domains. All
     * @p ranks must do so together.
     */
    AdaptiveQuadrature(const ScalarFunction      &function,
                       double                     offset,
                       const std::vector<Domain> &domains,
                       unsigned int               degree,
                       const Communicator        &ranks);

    /**
     * For each domain: the integral of f times a polynomial of the degree is
     * the sum of its values times these weights. They are empty where the
     * element's own quadrature is good enough.
     */
    std::vector<std::vector<Term>> terms;

    Totals totals;
  };
} // namespace PhononGSIS::detail
