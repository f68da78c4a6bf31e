#pragma once

#include <phonon_gsis/analysis/results.h>
#include <phonon_gsis/kinetic/boundary_condition.h>
#include <phonon_gsis/kinetic/interface_condition.h>
#include <phonon_gsis/mesh/mesh.h>

#include <functional>

namespace PhononGSIS
{
  /** Everything that defines a solve. Values are SI. */
  struct Problem
  {
    /** A part of the mesh with a material and a heating of its own. */
    struct Region
    {
      /** Of one of Mesh::regions; or its number, or a material id, as text. */
      std::string name;

      Material material;

      /** In W/m^3, added to the problem's. May be empty. */
      ScalarFunction heat_generation = {};

      /** Takes the place of the problem's. */
      std::optional<double> substrate_conductance = {};
    };

    struct Interface
    {
      std::string               from, to;
      InterfaceConditionPointer condition;

      /** The parameter to cite in messages. */
      std::string entry = "Interfaces";
    };

    /** The integral of w (T - T0) over that of |w|, which is what a probe beam sees. */
    struct Signal
    {
      /** "sample", a region or a wall. */
      std::string place = "sample";

      /** w. Empty means 1. */
      ScalarFunction weight = {};
    };

    /** Of the cells that are in none of the regions. */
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

    /** Whether to solve Fourier's law with the bulk conductivities as well. */
    bool fourier_comparison = false;

    /** Scales the heat generation to this total, in the unit of the heat flows.
     */
    std::optional<double> power = {};

    /** All materials must have the same dimension and reference temperature. */
    std::vector<Region> regions = {};

    /**
 * Other pairs that touch get diffuse mismatch, unless both are groups of the
 * mesh that take the problem's own material.
 */
    std::vector<Interface> interfaces = {};

    /** From a sheet to its support at T0, in W/(m^2 K). */
    double substrate_conductance = 0;

    Signal signal = {};

    /** Whether the results get an error_estimate, which takes up to as long again. */
    bool estimate_error = false;

    /**
 * For that estimate: give a copy of this problem the same materials with about twice the modes, and return
 * whether there are more. Without this function, the modes count as exact.
 */
    std::function<bool(Problem &)> raise_modes = {};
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
