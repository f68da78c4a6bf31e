#include "discretization/discretization_base.h"
#include "library/corner_values.h"
#include "library/peak_error.h"
#include "support/constants.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  double
  difference_near_peak(const std::array<Fields, 2> &degrees)
  {
    const std::vector<CornerValues> coarse = corner_values(degrees[0]),
                                    fine   = corner_values(degrees[1]);
    std::pair<double, double> hottest      = {-infinity, 0};
    double                    lowest       = infinity;
    for (std::size_t c = 0; c < fine.size(); ++c)
      {
        hottest = std::max(
          hottest,
          {fine[c].col(0).maxCoeff(),
           (fine[c] - coarse[c]).col(0).norm() / std::sqrt(fine[c].rows())});
        lowest = std::min(lowest, fine[c].col(0).minCoeff());
      }
    const Communicator &ranks = degrees[1].space->ranks;
    const double        peak  = ranks.max(hottest.first),
                 range        = peak - ranks.min(lowest);
    return range > 1e-10 * peak ?
             ranks.max(hottest.first == peak ? hottest.second : 0) / range :
             0;
  }

  double
  rise_between_points(const Results &results)
  {
    const DiscretizationBase  &space = *results.fields.space;
    const std::vector<double> &temperature =
      results.fields
        .nodal[find_name("temperature", results.fields.names()).value()]
        .components[0];
    const double peak  = results.temperature.max,
                 range = peak - results.temperature.min;

    std::array<Matrix, 2> shapes;
    double                highest = peak;
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      if (const auto nodal =
            as_vector(&temperature[space.first_dof[cell]],
                      space.first_dof[cell + 1] - space.first_dof[cell]);
          nodal.maxCoeff() > peak - 0.1 * range)
        {
          Matrix &table = shapes[space.is_simplex(cell) ? 1 : 0];
          if (table.size() == 0)
            table =
              lattice_shapes(space, space.is_simplex(cell), 3 * space.degree);
          highest = std::max(highest, table.lazyProduct(nodal).maxCoeff());
        }
    return range > 1e-10 * peak ? (space.ranks.max(highest) - peak) / range : 0;
  }
} // namespace PhononGSIS::detail
