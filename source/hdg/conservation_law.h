#pragma once

#include "discretization/grid.h"
#include "support/matrix.h"

#include <functional>

namespace PhononGSIS::detail
{
  /**
   * What HdgSystem solves: for a few components w, with sums over d and e,
   *
   *   d/dx_d Phi_d + reaction w + gradient_reaction_e dw/dx_e = source,
   *   Phi_d = convection_d w - diffusion_de dw/dx_e.
   *
   * Every coefficient is a matrix on the components. The numerical flux through
   * a face is Phi.n + stabilization (w - trace).
   */
  struct ConservationLaw
  {
    /**
     * A wall with the source g obeys
     *
     *   flux_factor (numerical flux) = trace_factor trace - source_factor g.
     */
    struct WallLaw
    {
      Matrix flux_factor, trace_factor, source_factor;
    };

    /** All coefficients start at zero. */
    explicit ConservationLaw(const unsigned int n_components)
      : n_components(n_components)
      , reaction(Matrix::Zero(n_components, n_components))
    {
      convection.fill(reaction);
      gradient_reaction.fill(reaction);
      diffusion.fill(convection);
    }

    unsigned int                         n_components;
    Matrix                               reaction;
    std::array<Matrix, 3>                convection, gradient_reaction;
    std::array<std::array<Matrix, 3>, 3> diffusion;

    /** For a unit normal, of either sign. */
    std::function<Matrix(const Vector3 &normal)> stabilization;

    std::function<WallLaw(unsigned int face, const Vector3 &normal)> wall;

    /**
     * A cell of each part where the first component is free up to a constant.
     */
    std::vector<unsigned int> anchors;
  };
} // namespace PhononGSIS::detail
