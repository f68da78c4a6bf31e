#include "materials/coefficients.h"
#include "postprocess/bulk.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  std::vector<BulkMode>
  accumulate_conductivity(const Material &material)
  {
    std::vector<Mode> modes = material.modes;
    std::stable_sort(
      modes.begin(), modes.end(), [](const Mode &a, const Mode &b) {
        return a.mean_free_path() < b.mean_free_path();
      });

    // Under a unit gradient the drift is b / gamma, and a mode's current is
    // that of its own free flight plus its share of the drift.
    const CombinedCoefficients bulk(material);
    std::vector<BulkMode>      table;
    double                     total = 0;
    for (const Mode &mode : modes)
      {
        const double drift =
          mode.normal_rate > 0 ?
            mode.slowness * mode.normal_share() * bulk.b / bulk.gamma :
            0;
        const double kappa = mode.heat_capacity > 0 ?
                               mode.heat_capacity * mode.velocity *
                                 (mode.mean_free_path() + drift) /
                                 material.dimension :
                               0;
        table.push_back({mode, kappa, total += kappa});
      }
    return table;
  }
} // namespace PhononGSIS::detail
