#pragma once

#include "hdg/complex_system.h"
#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  /**
   * Fourier's law, p C theta - div(kappa grad theta) = heating, by HDG and in
   * the solver's units. It has the bulk conductivities, the absorbing walls'
   * temperatures, the other walls' heat fluxes, and the conductances of walls,
   * interfaces and substrate.
   */
  class FourierSystem
  {
  public:
    /** With this @p rate p, besides that of any substrate. */
    FourierSystem(const DiscretizedProblem &discretized,
                  Complex                   rate,
                  unsigned int              n_parts);

    /**
     * For each part: theta, the heat flux and the flows. There are none if
     * multigrid does not converge.
     */
    std::vector<Observation>
    solve(const std::vector<Loads> &loads) const;

  private:
    const DiscretizedProblem &p;

    /** By region; and their largest entry, in which heat fluxes are counted. */
    const std::vector<Tensor3> kappas;
    const double               unit;

    const ComplexSystem system;
  };
} // namespace PhononGSIS::detail
