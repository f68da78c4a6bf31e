#include <phonon_gsis/base/errors.h>

#include "solvers/heating.h"
#include "solvers/region_materials.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** In W/m^3 of the first region's thickness. */
    Projection::Result
    sum_of_sources(const DiscretizedProblem &p)
    {
      const std::vector<RegionLayout::Region> &regions = p.grid.layout.regions;
      Projection::Result                       sum;
      const auto add = [&](const Projection::Data &data,
                           const unsigned int      region) {
        if (!data.function)
          return;
        const Projection::Result part = p.projection.onto_cells(data, region);
        if (!p.problem.power)
          p.projection.require_effect(
            data, p.scales.length / p.scales.heat_flux() * part.totals.gross);

        sum.values.resize(p.grid.n_dofs);
        as_vector(sum.values.data(), p.grid.n_dofs) += as_vector(part.values);
        sum.totals.gross += part.totals.gross;
        sum.totals.error += part.totals.error;
      };

      add({p.problem.heat_generation, "the heat generation"}, no_index);
      for (unsigned int r = 0; r < regions.size(); ++r)
        if (regions[r].given != no_index)
          add({p.problem.regions[regions[r].given].heat_generation,
               "the heat generation in " + quote(regions[r].name)},
              r);

      for (unsigned int cell = 0;
           !sum.values.empty() && p.media[0].dimension == 2 &&
           cell < p.grid.cells.size();
           ++cell)
        p.grid.on_cell(sum.values.data(), cell) *=
          material_of(p.problem, regions[p.grid.cells[cell].region]).thickness /
          p.media[0].thickness;
      return sum;
    }
  } // namespace

  Projection::Result
  heating_field(const DiscretizedProblem &p)
  {
    Projection::Result heating = sum_of_sources(p);
    double             factor  = p.scales.length / p.scales.heat_flux();
    if (const std::optional<double> &power = p.problem.power)
      {
        double total = 0;
        for (unsigned int cell = 0;
             !heating.values.empty() && cell < p.grid.cells.size();
             ++cell)
          total += p.grid.integral(heating.values.data(), cell);
        total = p.grid.ranks.sum(total);
        if (!(total > 1e-3 * heating.totals.gross &&
              std::isfinite(*power / total)))
          throw InputError(
            "Source/Power",
            "the heat generation has no positive total that could be scaled "
            "to this power. Give its shape in Source/Heat generation: 1 is "
            "uniform, and x, y and z are in metres.");
        factor =
          *power / p.scales.heat_flow(p.media[0], p.grid.dimension) / total;
      }

    for (double &value : heating.values)
      value *= factor;
    heating.totals.error *= std::abs(factor);
    if (std::all_of(heating.values.begin(),
                    heating.values.end(),
                    [](const double value) { return value == 0; }))
      heating.values.clear();
    return heating;
  }
} // namespace PhononGSIS::detail
