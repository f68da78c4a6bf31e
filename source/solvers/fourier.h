#pragma once

#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  /** Heat conduction by Fourier's law, in the solver's units. */
  struct FourierSolution
  {
    std::vector<double> theta;

    /** One field after another for the mesh's axes. */
    std::vector<double> heat_flux;

    /** The heat that enters each of Grid::accounted. */
    std::vector<double> flows;
  };

  /**
   * Solve -div(kappa grad theta) = heating by HDG, with the bulk
   * conductivities, the absorbing walls' temperatures, the other walls' heat
   * fluxes, and the conductances of walls, interfaces and substrate. The result
   * is empty if multigrid does not converge.
   */
  std::optional<FourierSolution>
  solve_fourier(const DiscretizedProblem &discretized);
} // namespace PhononGSIS::detail
