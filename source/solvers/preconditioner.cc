#include "acceleration/loops.h"
#include "acceleration/short_range.h"
#include "acceleration/synthetic_law.h"
#include "acceleration/trapped_modes.h"
#include "acceleration/wall_diffusion.h"
#include "solvers/preconditioner.h"

namespace PhononGSIS::detail
{
  // Source iteration needs a correction that makes no error grow. GMRES removes
  // a few growing errors at no great cost. So it can use rougher models, which
  // are better for most: a closure that is fitted to the sample, and
  // corrections for long flights and short ranges.
  std::unique_ptr<SyntheticCorrection>
  Preconditioners::make(const TransportOperator &transport)
  {
    const SolverSettings &settings = p.problem.solver;
    if (settings.scheme == Scheme::cis)
      return nullptr;

    const bool                is_bold  = settings.scheme == Scheme::gsis_gmres;
    const std::vector<double> chords   = mean_chords(p.phase_space, p.walls);
    const auto                closures = [&](const double range) {
      std::vector<ClosureCoefficients> all;
      all.reserve(chords.size());
      for (const double chord : chords)
        all.emplace_back(settings.closure,
                         p.media[all.size()],
                         is_bold ? std::optional(chord) : std::nullopt,
                         transport.rate,
                         range);
      return all;
    };

    auto correction = std::make_unique<SyntheticCorrection>(
      transport,
      p.walls,
      p.interfaces,
      p.floating,
      closures(infinity),
      p.plan.trace_solver,
      p.regime.is_steady() ? p.resources.cache : Cache());
    if (!is_bold)
      return correction;

    add_long_flights(transport, *correction);
    if (p.plan.has_room_for_short_range &&
        settings.closure == Closure::combined)
      if (const std::optional<double> range =
            find_short_range(transport, chords))
        correction->add_short_range(
          p.interfaces, closures(*range), p.plan.trace_solver);
    return correction;
  }

  void
  Preconditioners::add_long_flights(const TransportOperator &transport,
                                    SyntheticCorrection     &correction)
  {
    // The first two follow the same bounces, so only one of them may.
    auto trapped =
      std::make_unique<TrappedModes>(transport, p.walls, p.interfaces);
    if (!trapped->is_worthwhile())
      correction.long_flights.push_back(
        std::make_unique<WallDiffusion>(transport,
                                        p.walls,
                                        p.interfaces,
                                        p.plan.trace_solver,
                                        p.plan.spare_systems));

    if (are_loops_worthwhile(transport, p.walls, p.problem.solver.tolerance))
      {
        if (transmissions.empty())
          transmissions = measure_transmission(transport, p.walls);
        correction.long_flights.push_back(make_loops(
          transport,
          p.regime.time ? transmissions : std::exchange(transmissions, {})));
      }
    if (trapped->is_worthwhile())
      correction.long_flights.push_back(std::move(trapped));
  }
} // namespace PhononGSIS::detail
