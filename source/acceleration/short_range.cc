#include "acceleration/closure.h"
#include "acceleration/short_range.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** Above this share, GMRES loses too few sweeps to pay for a second solve. */
    constexpr double slow_share = 0.25;

    /**
     * A sweep outweighs a synthetic solve from so many directions times modes
     * for each square of the number of components.
     */
    constexpr double fewest_phonons = 250;

    /** The smaller lambda of the temperature and the drift. */
    double
    removed_share(const Medium &medium,
                  const double  chord,
                  const Complex rate,
                  const double  range)
    {
      // Walls limit the flights that conduct, but relax nothing in the bulk.
      const ClosureCoefficients whole(Closure::combined, medium, chord, rate),
        near(Closure::combined, medium, infinity, rate, range);
      const auto share = [&](const Complex A,
                             const Complex W,
                             const Complex reaction,
                             const double  diffusion) {
        return W == 0. ?
                 infinity :
                 std::abs(A / W + A / (reaction + diffusion / (range * range)));
      };
      return std::min(share(near.mass,
                            whole.resistive_weight + whole.normal_weight,
                            whole.mass,
                            whole.kappa.trace()),
                      share(near.gamma.trace(),
                            whole.momentum_weight.trace(),
                            whole.gamma.trace(),
                            whole.mu.trace()));
    }
  } // namespace

  std::optional<double>
  find_short_range(const TransportOperator   &transport,
                   const std::vector<double> &chords)
  {
    const Grid  &grid  = transport.phase_space.grid;
    const Media &media = transport.phase_space.media;
    if (1. * transport.phase_space.n_directions() * media.width <
        fewest_phonons * std::pow(1 + transport.layout.n_drifts, 2))
      return std::nullopt;

    // The shortest errors that the mesh holds are a fraction of the spacing of its unknowns.
    const double shortest =
      std::pow(grid.volume / grid.ranks.sum(1. * grid.n_dofs),
               1. / grid.dimension) /
      8;
    double sum_of_logs = 0, sum_of_weights = 0;
    for (int halvings = 0; std::ldexp(0.1, -halvings) > shortest; ++halvings)
      {
        const double range = std::ldexp(0.1, -halvings);
        double       share = 0;
        for (unsigned int r = 0; r < chords.size() && share < slow_share; ++r)
          share = std::max(
            share, removed_share(media[r], chords[r], transport.rate, range));
        if (share > 0 && share < slow_share)
          {
            sum_of_logs += std::log(range) / share;
            sum_of_weights += 1 / share;
          }
      }
    if (sum_of_weights == 0)
      return std::nullopt;
    return std::exp(sum_of_logs / sum_of_weights);
  }
} // namespace PhononGSIS::detail
