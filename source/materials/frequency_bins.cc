#include "materials/frequency_bins.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace PhononGSIS::detail
{
  std::vector<std::array<double, 2>>
  frequency_ranges(const Material &material)
  {
    std::map<std::string, std::set<double>> branches;
    for (const Mode &mode : material.modes)
      branches[mode.branch].insert(mode.frequency);

    std::vector<std::array<double, 2>> ranges;
    for (const Mode &mode : material.modes)
      {
        const std::set<double> &all = branches[mode.branch];
        if (mode.frequency_high > 0)
          ranges.push_back({{mode.frequency_low, mode.frequency_high}});
        else if (all.size() == 1)
          return {};
        else
          {
            // The first and the last reach as far outwards as inwards.
            const auto   here  = all.find(mode.frequency);
            const double below = here != all.begin() ?
                                   *std::prev(here) :
                                   2 * *here - *std::next(here);
            const double above = std::next(here) != all.end() ?
                                   *std::next(here) :
                                   2 * *here - below;
            ranges.push_back(
              {{std::max((below + *here) / 2, 0.), (*here + above) / 2}});
          }
      }
    return ranges;
  }

  FrequencyBins::FrequencyBins(const Material &first,
                               const Material &second,
                               const bool      by_frequency)
  {
    const std::array<std::vector<std::array<double, 2>>, 2> ranges = {
      {frequency_ranges(first), frequency_ranges(second)}};
    const bool is_one = !by_frequency || ranges[0].empty() || ranges[1].empty();

    std::set<double> cuts;
    for (const auto &of_material : ranges)
      for (const std::array<double, 2> &range : of_material)
        cuts.insert(range.begin(), range.end());
    edges = is_one ? std::vector<double>(2) :
                     std::vector<double>(cuts.begin(), cuts.end());

    for (const unsigned int side : {0, 1})
      {
        const Material &material = side == 0 ? first : second;
        for (unsigned int m = 0; m < material.modes.size(); ++m)
          if (is_one)
            shares[side].push_back({m, 0, 1});
          else
            {
              const auto [low, high] = ranges[side][m];
              for (unsigned int bin =
                     std::lower_bound(edges.begin(), edges.end(), low) -
                     edges.begin();
                   edges[bin] < high;
                   ++bin)
                shares[side].push_back(
                  {m, bin, (edges[bin + 1] - edges[bin]) / (high - low)});
            }
      }
  }

  void
  FrequencyBins::weigh(const Conductances &conductances)
  {
    for (const unsigned int side : {0, 1})
      {
        // Modes without heat capacity must have a weight where they are alone.
        const double least =
          1e-100 * std::accumulate(
                     conductances[side].begin(), conductances[side].end(), 0.);
        fluxes[side].assign(size(), 0);
        for (Share &part : shares[side])
          {
            part.weight = part.share * (conductances[side][part.mode] + least);
            fluxes[side][part.bin] += part.weight;
          }
        for (Share &part : shares[side])
          part.weight /= fluxes[side][part.bin];
      }
  }
} // namespace PhononGSIS::detail
