#include "materials/bulk_tensors.h"
#include "materials/coefficients.h"
#include "postprocess/bulk.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    // Under a unit gradient the drift is gamma^-1 b^T, and a mode's current is
    // that of its own free flight plus its share of the drift.
    std::vector<BulkMode>
    of_modes(const Material &material)
    {
      const CombinedCoefficients bulk(material);
      const Vector3              stretch =
        material.crystal ? material.crystal->stretch : Vector3(1, 1, 1);
      const double gain =
        dot(stretch, projection(material.dimension) * stretch) /
        material.dimension;

      std::vector<BulkMode> table;
      for (const Mode &mode : material.modes)
        {
          const double drift =
            mode.normal_rate > 0 ?
              mode.slowness * mode.normal_share() * bulk.b / bulk.gamma :
              0;
          table.push_back({mode,
                           mode.heat_capacity > 0 ?
                             gain * mode.heat_capacity * mode.velocity *
                               (mode.mean_free_path() + drift) /
                               material.dimension :
                             0,
                           0});
        }
      return table;
    }

    std::vector<BulkMode>
    of_phonons(const Material &material)
    {
      const std::vector<Phonon> phonons = phonons_of(material);
      const BulkTensors         bulk(phonons);
      const Tensor3             drifts = bulk.b * power(bulk.gamma, -1);

      std::vector<BulkMode> table;
      for (const Phonon &phonon : phonons)
        {
          const auto &[C, v, a, r_R, r_N, omega, m] = phonon;
          const Mode  &band                         = material.modes[m];
          const Mode   mode{C,
                          norm(v),
                          norm(a),
                          r_R,
                          r_N,
                          omega,
                          band.branch,
                          band.frequency_low,
                          band.frequency_high};
          const double trace =
            C * norm(v) > 0 ? C * (norm(v) * mode.mean_free_path() +
                                   mode.normal_share() * dot(v, drifts * a)) :
                              0;
          table.push_back({mode, trace / material.dimension, 0, phonon});
        }
      return table;
    }
  } // namespace

  std::vector<BulkMode>
  accumulate_conductivity(const Material &material)
  {
    std::vector<BulkMode> table =
      has_phonons(material) ? of_phonons(material) : of_modes(material);
    const auto path = [](const BulkMode &row) {
      return row.mode.velocity > 0 ? row.mode.mean_free_path() : 0;
    };
    std::stable_sort(
      table.begin(), table.end(), [&](const BulkMode &a, const BulkMode &b) {
        return path(a) < path(b);
      });
    double total = 0;
    for (BulkMode &row : table)
      row.accumulated_kappa = total += row.kappa;
    return table;
  }
} // namespace PhononGSIS::detail
