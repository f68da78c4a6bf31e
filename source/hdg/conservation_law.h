#pragma once

#include "discretization/grid.h"
#include "support/matrix.h"

#include <functional>

namespace PhononGSIS::detail
{
  /**
   * What HdgSystem solves in one region: for a few components w, with sums over
   * d and e,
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
     *
     * So does each side of a diffuse interface, with a trace of its own, but
     * shared_factor times the face's shared trace comes off the right-hand
     * side. For the components that this factor has, the two fluxes add up to
     * minus the two sources.
     */
    struct WallLaw
    {
      Matrix flux_factor, trace_factor, source_factor;
      Matrix shared_factor = {};
    };

    /** All coefficients start at zero. */
    explicit ConservationLaw(const unsigned int n_components)
      : n_components(n_components)
      , reaction(Matrix::Zero(n_components, n_components))
      , imaginary_reaction(reaction)
    {
      convection.fill(reaction);
      gradient_reaction.fill(reaction);
      diffusion.fill(convection);
    }

    unsigned int n_components;

    /** If 2, the components are real parts and then imaginary ones. */
    unsigned int n_parts = 1;

    /** Only a ComplexSystem reads the second. */
    Matrix reaction, imaginary_reaction;

    std::array<Matrix, 3>                convection, gradient_reaction;
    std::array<std::array<Matrix, 3>, 3> diffusion;

    /** For a unit normal, of either sign. */
    std::function<Matrix(const Vector3 &normal)> stabilization;

    /** At point @p k of a face, where the @p normal points out of the region. */
    std::function<
      WallLaw(unsigned int face, unsigned int k, const Vector3 &normal)>
      wall;
  };
} // namespace PhononGSIS::detail
