// A film of thickness L conducts roughly as the sum of C v l / (1 + l / L),
// which merging always raises. Starting from very narrow bands, the two
// neighbors whose merger raises it least, over all L, are merged until few
// enough are left.

#include <phonon_gsis/base/errors.h>

#include "materials/bands.h"
#include "support/constants.h"
#include "support/text.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The sums over its modes that a band keeps. */
    struct Band
    {
      void
      add(const Mode &m, const double cosine = 1)
      {
        const double share = m.slowness * m.normal_share();
        *this += {m.heat_capacity,
                  m.heat_capacity * m.frequency,
                  m.heat_capacity * m.velocity,
                  m.heat_capacity * m.velocity * m.mean_free_path(),
                  m.heat_capacity * m.velocity * share * cosine,
                  m.heat_capacity * m.slowness * share * m.resistive_rate,
                  m.frequency,
                  m.frequency};
      }

      Band &
      operator+=(const Band &other)
      {
        capacity += other.capacity;
        frequency += other.frequency;
        ballistic += other.ballistic;
        kappa += other.kappa;
        b += other.b;
        gamma += other.gamma;
        lowest  = std::min(lowest, other.lowest);
        highest = std::max(highest, other.highest);
        return *this;
      }

      double
      film_conductivity(const double thickness) const
      {
        return kappa / (1 + kappa / (ballistic * thickness));
      }

      /**
       * The one mode with these sums. With the shares alpha and beta of the
       * resistive and normal rates in the total r, it has
       * @code
       *   a beta = b / (C v),    alpha / beta = gamma / (C (a beta)^2 r).
       * @endcode
       */
      Mode
      mode() const
      {
        const double velocity = ballistic / capacity,
                     rate     = velocity * ballistic / kappa;
        Mode result{
          capacity, velocity, 1 / velocity, rate, 0, frequency / capacity};
        if (highest > 0)
          {
            // A band of one frequency still needs a range.
            result.frequency_low  = std::min(lowest, 0.99 * result.frequency);
            result.frequency_high = std::max(highest, 1.01 * result.frequency);
          }
        if (b == 0 && gamma == 0)
          return result;

        // Where rising and falling branches cancel in b, the band still has to
        // lose momentum. The least a beta adds at most 1e-12 to the
        // conductivity.
        const double least = 1e-6 * std::sqrt(gamma / (capacity * rate));
        const double share =
          std::copysign(std::max(std::abs(b) / ballistic, least), b);
        const double odds     = gamma / (capacity * share * share * rate);
        result.slowness       = share * (1 + odds);
        result.normal_rate    = rate / (1 + odds);
        result.resistive_rate = odds * result.normal_rate;
        return result;
      }

      /** Of C, C omega, C v, C v l, C v a beta and C a^2 beta r_R. */
      double capacity = 0, frequency = 0, ballistic = 0, kappa = 0, b = 0,
             gamma = 0;

      /** The modes' range of frequency. */
      double lowest = infinity, highest = 0;

      /** Only bands of one group may be merged. */
      unsigned int group = 0;
    };

    /** Bands that each span at most half a percent in free path. */
    std::vector<Band>
    narrow_bands(std::vector<Mode> modes)
    {
      std::stable_sort(
        modes.begin(), modes.end(), [](const Mode &a, const Mode &b) {
          return a.mean_free_path() < b.mean_free_path();
        });
      const double longest = modes.back().mean_free_path();

      // Speeds that are rounding errors of zero make no band of their own.
      std::vector<Band> bands(1);
      double            start = 1e-12 * longest;
      for (const Mode &mode : modes)
        {
          if (mode.mean_free_path() > 1.005 * start)
            {
              if (bands.back().ballistic > 0 && start > 1e-12 * longest)
                bands.emplace_back();
              start = mode.mean_free_path();
            }
          bands.back().add(mode);
        }
      return bands;
    }

    class MergeCost
    {
    public:
      explicit MergeCost(const std::vector<Band> &bands)
      {
        double shortest = infinity, longest = 0;
        for (const Band &band : bands)
          {
            shortest = std::min(shortest, band.kappa / band.ballistic);
            longest  = std::max(longest, band.kappa / band.ballistic);
          }
        for (int i = 0; shortest * std::pow(3., i) <= 3 * longest; ++i)
          {
            const double thickness = shortest * std::pow(3., i);
            double       total     = 0;
            for (const Band &band : bands)
              total += band.film_conductivity(thickness);
            films.emplace_back(thickness, total);
          }
      }

      double
      operator()(const Band &first, const Band &second) const
      {
        if (first.group != second.group)
          return infinity;

        const Band both = Band(first) += second;
        double     cost = 0;
        for (const auto &[L, total] : films)
          cost += (both.film_conductivity(L) - first.film_conductivity(L) -
                   second.film_conductivity(L)) /
                  total;
        return cost;
      }

    private:
      /** Thicknesses, and their conductivities before any merging. */
      std::vector<std::pair<double, double>> films;
    };

    std::vector<Band>
    merged(std::vector<Band> bands, const unsigned int n_bands)
    {
      const MergeCost     cost(bands);
      std::vector<double> costs(bands.size() - 1);
      for (std::size_t i = 0; i < costs.size(); ++i)
        costs[i] = cost(bands[i], bands[i + 1]);

      while (bands.size() > n_bands)
        {
          const std::size_t i =
            std::min_element(costs.begin(), costs.end()) - costs.begin();
          bands[i] += bands[i + 1];
          bands.erase(bands.begin() + i + 1);
          costs.erase(costs.begin() + i);
          for (std::size_t j = i > 0 ? i - 1 : 0; j <= i && j < costs.size();
               ++j)
            costs[j] = cost(bands[j], bands[j + 1]);
        }
      return bands;
    }
  } // namespace

  Mode
  aligned_with_velocity(const Mode &mode, const double cosine)
  {
    if (!(mode.heat_capacity * mode.velocity * mode.normal_rate > 0))
      return mode;
    Band band;
    band.add(mode, cosine);
    return band.mode();
  }

  std::vector<Mode>
  merge_into_bands(std::vector<Mode> modes, const unsigned int n_bands)
  {
    std::vector<Mode> result;
    for (const Band &band : merged(narrow_bands(std::move(modes)), n_bands))
      result.push_back(band.mode());
    return result;
  }

  std::vector<Mode>
  merge_by_frequency(const std::vector<Mode> &modes, const unsigned int n_bands)
  {
    const unsigned int n_ranges = n_frequency_ranges(n_bands);

    double highest = 0, fastest = 0;
    for (const Mode &mode : modes)
      {
        highest = std::max(highest, mode.frequency);
        fastest = std::max(fastest, mode.velocity);
      }
    const double width = highest * (1 + 1e-9) / n_ranges;

    // Heat capacity at rest joins the nearest range in which something moves.
    std::map<unsigned int, std::vector<Mode>> ranges;
    for (const bool moves : {true, false})
      for (const Mode &mode : modes)
        if ((mode.velocity > 1e-6 * fastest) == moves)
          {
            const auto range =
              static_cast<unsigned int>(mode.frequency / width);
            const auto above = ranges.lower_bound(range);
            (moves                 ? ranges[range] :
             above != ranges.end() ? above->second :
                                     ranges.rbegin()->second)
              .push_back(mode);
          }

    std::vector<Band> bands;
    for (const auto &[range, members] : ranges)
      for (Band &band : narrow_bands(members))
        {
          band.group = range;
          bands.push_back(band);
        }

    std::vector<Mode> result;
    for (const Band &band : merged(bands, n_bands))
      {
        Mode &mode          = result.emplace_back(band.mode());
        mode.frequency_low  = band.group * width;
        mode.frequency_high = (band.group + 1) * width;
      }
    return result;
  }

  // Finer ranges would resolve a usual mesh of wave vectors, and the two
  // sides of an interface would miss each other by chance.
  unsigned int
  n_frequency_ranges(const unsigned int n_bands)
  {
    return std::min(24U, n_bands);
  }

  void
  check_phonons(const std::vector<Phonon> &phonons)
  {
    double flux = 0;
    for (std::size_t i = 0; i < phonons.size(); ++i)
      {
        const auto &[C, v, a, r_R, r_N, omega, mode] = phonons[i];
        if (!std::isfinite(C + norm(v) + norm(a) + r_R + r_N + omega) ||
            std::min({C, r_R, r_N, omega}) < 0)
          throw InputError(
            "Material",
            concat("phonon ",
                   i + 1,
                   " is not physical: its values must be finite, and all but "
                   "its vectors not negative."));
        flux += C * norm(v);
      }
    if (flux == 0)
      throw InputError("Material",
                       "no phonon both moves and has a heat capacity.");
  }

  Material
  banded_crystal(std::vector<Phonon> phonons)
  {
    std::vector<Band> bands;
    for (const auto &[C, v, a, r_R, r_N, omega, mode] : phonons)
      {
        bands.resize(std::max<std::size_t>(bands.size(), mode + 1));
        const double size = norm(v) * norm(a);
        if (C * (norm(v) + r_R + r_N) > 0)
          bands[mode].add({C, norm(v), norm(a), r_R, r_N, omega},
                          size > 0 ? dot(v, a) / size : 0);
        else
          bands[mode].capacity += C;
      }

    Material material;
    for (const Band &band : bands)
      if (band.ballistic > 0)
        material.modes.push_back(band.mode());
      else
        throw InputError(
          "Material",
          concat(
            "no phonon of band ",
            material.modes.size() + 1,
            " both moves and has a heat capacity. Join it to another band."));
    material.crystal =
      std::make_shared<const Crystal>(Crystal{std::move(phonons)});
    return material;
  }
} // namespace PhononGSIS::detail
