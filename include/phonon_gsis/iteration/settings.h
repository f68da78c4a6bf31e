#pragma once

#include <phonon_gsis/synthetic/settings.h>

#include <string>
#include <vector>

namespace PhononGSIS
{
  /** How sweeps are combined. All schemes converge to the same solution. */
  enum class Scheme
  {
    gsis_gmres, ///< GMRES on the corrected sweeps
    gsis,       ///< each sweep followed by the synthetic correction
    cis         ///< plain source iteration
  };

  /** Both solve the same equations. */
  enum class SweepMethod
  {
    fast,      ///< the vector kernel, on threads
    meshworker ///< deal.II's mesh_loop: easy to read and change, but far slower
  };

  struct SolverSettings
  {
    Scheme  scheme  = Scheme::gsis_gmres;
    Closure closure = Closure::combined;

    /**
     * For GMRES, of the preconditioned residual relative to the first.
     * Otherwise, of the relative change that a sweep makes in temperature and
     * heat flux. The synthetic schemes also go on until the heat flows and
     * temperatures are right to about as much.
     */
    double tolerance = 1e-7;

    unsigned int maximum_sweeps = 200000;

    TraceSolver trace_solver = TraceSolver::automatic;

    /**
     * Under MPI, the ranks form this many groups, each with the whole mesh and
     * a share of the directions. Zero takes as few as the mesh's size allows.
     */
    unsigned int direction_groups = 0;

    SweepMethod sweep = SweepMethod::fast;
  };

  /** How an iteration went. */
  struct Convergence
  {
    enum class Status
    {
      converged,
      sweep_limit,
      diverged,
      stagnated,
      interrupted,
      unresolved ///< the iteration converged, but Discretization/Accuracy was not reached
    };

    struct Sweep
    {
      /** The measure that the tolerance applies to. */
      double residual;

      /** Since the iteration began. */
      double seconds;
    };

    Status status = Status::sweep_limit;

    /** One entry for every sweep, whatever it was for. */
    std::vector<Sweep> history;

    /** The relative error that the iteration has left in the results. */
    double estimated_error = 0;

    /**
     * The residual below which rounding may stop all progress. It grows with
     * the sample's size in free paths.
     */
    double rounding_floor = 0;
  };
} // namespace PhononGSIS
