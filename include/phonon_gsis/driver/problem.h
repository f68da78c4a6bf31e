#pragma once

#include <phonon_gsis/analysis/results.h>
#include <phonon_gsis/kinetic/boundary_condition.h>
#include <phonon_gsis/mesh/mesh.h>

namespace PhononGSIS
{
  /** Everything that defines a solve. Values are SI. */
  struct Problem
  {
    Material material;

    /**
     * Under MPI only the first rank's counts, and is shared out. The program
     * gives the other ranks the mesh's bounding box and no cells.
     */
    Mesh mesh;

    Boundaries boundaries;

    /** In W/m^3, shared among the modes by heat capacity. May be empty. */
    ScalarFunction heat_generation;

    /** Of the polynomials, 1 to 4. */
    unsigned int degree = 3;

    AngleSettings  angles;
    SolverSettings solver;

    /** Whether the results get a field heat_flux_BRANCH for each branch. */
    bool flux_by_branch = false;

    /** Whether to solve Fourier's law with the bulk conductivity as well. */
    bool fourier_comparison = false;

    /** Scales the heat generation to this total, in the unit of the heat flows.
     */
    std::optional<double> power = {};
  };

  /**
   * Solve a problem, or throw an InputError. An iteration that fails is no
   * exception: the results say so.
   */
  Results
  solve(const Problem &problem, Log &log);

  /** The same in silence. */
  Results
  solve(const Problem &problem);
} // namespace PhononGSIS
