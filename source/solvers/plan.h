#pragma once

#include "solvers/memory_estimate.h"
#include "solvers/regime.h"

namespace PhononGSIS::detail
{
  /**
   * What the solver chooses by itself, from a problem's size and the memory.
   */
  struct SolverPlan
  {
    /**
     * Throws an InputError that says what to reduce if the problem does not
     * fit. A triangulation of the caller's own may have @p fixed_groups.
     */
    SolverPlan(const Problem              &problem,
               const ProblemSize          &size,
               const Communicator         &ranks,
               std::optional<unsigned int> fixed_groups = {},
               const Regime               &regime       = {});

    /** A transient run keeps the factorizations for so many sizes of step. */
    static constexpr std::size_t kept_step_sizes = 2;

    /** The direction groups; the ranks within one are its subdomains. */
    unsigned int n_groups;

    /** Never automatic. */
    TraceSolver trace_solver;

    /** The most sweeps that GMRES makes before it restarts. */
    unsigned int krylov_vectors;

    /** Whether a second synthetic system fits, and could be factored. */
    bool has_room_for_short_range = false;

    /** How many factorizations of a scalar system fit besides, up to four. */
    unsigned int spare_systems = 0;

    /** The expected peak, in bytes for each rank above an idle process. */
    double memory;

    /** The part of that which holds a transient run's distribution. */
    double distribution_bytes;
  };
} // namespace PhononGSIS::detail
