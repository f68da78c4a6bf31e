#include <phonon_gsis/base/errors.h>

#include "boundaries/interface_table.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  InterfaceTable::InterfaceTable(
    const InterfaceCondition          &condition,
    FrequencyBins                      cut,
    const FrequencyBins::Conductances &conductances,
    const double                       flux_unit)
    : bins(std::move(cut))
  {
    bins.weigh(conductances);
    for (unsigned int k = 0; k < bins.size(); ++k)
      {
        const double first = bins.fluxes[0][k], second = bins.fluxes[1][k];
        const double wanted = first > 0 ?
                                condition.transmitted({bins.edges[k],
                                                       bins.edges[k + 1],
                                                       first * flux_unit,
                                                       second * flux_unit}) /
                                  flux_unit :
                                0;
        if (!(wanted >= 0))
          throw InputError(concat("it lets through ",
                                  wanted * flux_unit,
                                  " W/(m^2 K), which must not be negative."));

        total += by_bin.emplace_back(std::min({wanted, first, second}));
        capped += wanted - by_bin.back();
        ballistic[0] += first;
        ballistic[1] += second;
      }

    for (const unsigned int end : {0, 1})
      {
        transmission[end].resize(bins.shares[end].back().mode + 1);
        for (const FrequencyBins::Share &part : bins.shares[end])
          transmission[end][part.mode] +=
            part.share * by_bin[part.bin] / bins.fluxes[end][part.bin];
      }
  }

  double
  InterfaceTable::resistance() const
  {
    return std::max(1 / total - 0.5 / ballistic[0] - 0.5 / ballistic[1], 0.);
  }

  void
  require_same_modes(const Medium &first, const Medium &second)
  {
    const auto is_same = [](const Mode &a, const Mode &b) {
      return std::abs(a.heat_capacity - b.heat_capacity) <=
               1e-12 * a.heat_capacity &&
             std::abs(a.velocity - b.velocity) <= 1e-12 * a.velocity;
    };
    bool are_same = true;
    for (unsigned int j = 0; j < first.directions.size(); ++j)
      {
        const std::vector<Mode> &a = first.along(j).modes,
                                &b = second.along(j).modes;
        are_same =
          are_same &&
          norm(first.directions[j].s - second.directions[j].s) < 1e-14 &&
          std::equal(a.begin(), a.end(), b.begin(), b.end(), is_same);
      }
    if (!are_same && (first.crystal || second.crystal))
      throw InputError(
        "phonons can fly on only between crystals that have the same axes and "
        "the same bands in each direction. Bands that are merged from first "
        "principles depend on the rates. Use Interfaces/Mismatch.");
    if (!are_same)
      throw InputError(
        "phonons can fly on only between regions whose modes have the same "
        "heat capacities and velocities, in the same order. "
        "Change only the relaxation times, or use Interfaces/Mismatch.");
  }
} // namespace PhononGSIS::detail
