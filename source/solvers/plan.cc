#include <phonon_gsis/base/errors.h>

#include "solvers/plan.h"
#include "support/memory.h"
#include "support/parallel.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The estimate is rough, so what is optional may fill only this share. */
    constexpr double safe_share = 0.7;

    unsigned int
    choose_groups(const unsigned int                given,
                  const unsigned int                n_ranks,
                  const double                      n_cells,
                  const std::optional<unsigned int> fixed)
    {
      if (n_ranks == 1)
        return 1;
      if (fixed && given > 0 && given != *fixed)
        throw InputError(
          "Solver/Direction groups",
          "a parallel triangulation makes one direction group, and a serial "
          "one as many as there are ranks. Give 0.");
      if (fixed)
        return *fixed;
      if (given > 0 && (n_ranks % given != 0 || n_cells * given < n_ranks))
        throw InputError(
          "Solver/Direction groups",
          concat(
            n_ranks,
            " ranks cannot form ",
            given,
            " equal groups with a cell for each rank. Give a divisor, or 0."));

      // Subdomains share the memory out too, but tiny ones are all boundary.
      const double fewest_cells = 16;
      unsigned int groups       = std::max(given, 1U);
      while (
        given == 0 && groups < n_ranks &&
        (n_ranks % groups != 0 || n_cells * groups < fewest_cells * n_ranks))
        ++groups;
      return groups;
    }
  } // namespace

  SolverPlan::SolverPlan(const Problem                    &problem,
                         const ProblemSize                &size,
                         const Communicator               &ranks,
                         const std::optional<unsigned int> fixed_groups,
                         const Regime                     &regime)
    : n_groups(choose_groups(problem.solver.direction_groups,
                             ranks.size(),
                             size.n_cells,
                             fixed_groups))
    , trace_solver(problem.solver.trace_solver)
    , distribution_bytes(regime.time ? 3 * 8 * size.unknowns() / ranks.size() :
                                       0)
  {
    // In time the states are complex, and so is the synthetic system. A
    // transient run has a real one too, and keeps the states of two steps.
    const double n_parts       = regime.is_steady() ? 1 : 2,
                 state_bytes   = n_parts * size.state_bytes();
    const auto synthetic_bytes = [&](const TraceSolver method) {
      const double bytes = size.hdg_bytes(method, n_parts * size.n_components);
      return regime.time ?
               kept_step_sizes *
                   (bytes + size.hdg_bytes(method, size.n_components)) +
                 6 * state_bytes :
               bytes;
    };
    if (!regime.is_steady() && trace_solver == TraceSolver::automatic)
      trace_solver = TraceSolver::direct;

    const double available =
      ranks.min(usable_memory() / ranks_on_this_machine());
    const double share  = 1. * n_groups / ranks.size();
    const Scheme scheme = problem.solver.scheme;

    // Small problems can afford never to restart. Large ones keep the basis to
    // about the size of the distribution that is never stored. Around multigrid
    // GMRES is flexible, and keeps two states for each sweep.
    const auto states_per_sweep = [](const TraceSolver method) {
      return method == TraceSolver::multigrid ? 2 : 1;
    };
    const auto restart = [&](const TraceSolver method) {
      const double budget =
        std::max(std::min(4e8, available / 4), 10 * size.unknowns());
      return static_cast<unsigned int>(std::clamp(
        budget / (states_per_sweep(method) * state_bytes), 30., 200.));
    };

    // Few runs take more than 50 sweeps.
    const auto memory_with = [&](const TraceSolver method) {
      const double n_states =
        scheme == Scheme::gsis_gmres ?
          9 + states_per_sweep(method) * std::min(restart(method), 50U) :
          4;
      return distribution_bytes +
             share *
               (n_parts * size.transport_bytes() + n_states * state_bytes +
                (scheme == Scheme::cis ? 0 : synthetic_bytes(method)));
    };

    if (trace_solver == TraceSolver::automatic)
      trace_solver = memory_with(TraceSolver::direct) <
                         std::max(safe_share * available,
                                  memory_with(TraceSolver::multigrid)) ?
                       TraceSolver::direct :
                       TraceSolver::multigrid;
    krylov_vectors = restart(trace_solver);
    memory         = memory_with(trace_solver);
    if (trace_solver != TraceSolver::multigrid)
      {
        const double room        = safe_share * available - memory,
                     second      = share * synthetic_bytes(trace_solver);
        has_room_for_short_range = second < room / 2;
        spare_systems            = static_cast<unsigned int>(
          std::clamp((room - (has_room_for_short_range ? second : 0)) /
                       (share * size.hdg_bytes(trace_solver, 1)),
                     0.,
                     4.));
      }

    if (memory > available)
      throw InputError(
        "Discretization",
        concat("the problem needs about ",
               bytes_text(memory),
               " of memory, but only ",
               bytes_text(available),
               " is available. It has ",
               exact(size.n_cells),
               " cells of degree ",
               problem.degree,
               ", ",
               size.n_directions,
               " directions and ",
               size.n_modes,
               " modes. Reduce the Cells, the Degree, the Directions or Polar "
               "levels, or the Frequency nodes or Bands."));
  }
} // namespace PhononGSIS::detail
