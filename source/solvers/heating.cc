#include <phonon_gsis/base/errors.h>

#include "input/formula.h"
#include "solvers/heating.h"
#include "solvers/region_materials.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  std::vector<HeatSource>
  heat_sources(const DiscretizedProblem &p)
  {
    const std::vector<RegionLayout::Region> &regions = p.grid.layout.regions;
    std::vector<HeatSource>                  sources;
    if (p.problem.heat_generation)
      sources.push_back(
        {{p.problem.heat_generation, "the heat generation"}, no_index});
    for (unsigned int r = 0; r < regions.size(); ++r)
      if (regions[r].given != no_index &&
          p.problem.regions[regions[r].given].heat_generation)
        sources.push_back({{p.problem.regions[regions[r].given].heat_generation,
                            "the heat generation in " + quote(regions[r].name)},
                           r});
    return sources;
  }

  Projection::Result
  heat_generation(const DiscretizedProblem   &p,
                  const Projection           &projection,
                  const std::optional<double> time)
  {
    Projection::Result sum;
    for (const auto &[data, region] : heat_sources(p))
      {
        const Projection::Result part = projection.onto_cells(
          {at_time(data.function, time), data.name}, region);
        if (!p.problem.power && (!time || !depends_on_time(data.function) ||
                                 time == p.survey->peak_time))
          projection.require_effect(
            data, p.scales.length / p.scales.heat_flux() * part.totals.gross);
        add_scaled(1, part.values, sum.values);
        sum.totals.gross += part.totals.gross;
        sum.totals.error += part.totals.error;
      }

    // Sheets are referred to the thickness of the first.
    for (unsigned int cell = 0;
         !sum.values.empty() && p.media[0].dimension == 2 &&
         cell < p.grid.cells.size();
         ++cell)
      p.grid.on_cell(sum.values.data(), cell) *=
        material_of(p.problem, p.grid.layout.regions[p.grid.cells[cell].region])
          .thickness /
        p.media[0].thickness;
    return sum;
  }

  double
  heating_factor(const DiscretizedProblem &p,
                 const Projection::Result &generation)
  {
    const std::optional<double> &power = p.problem.power;
    if (!power)
      return p.scales.length / p.scales.heat_flux();

    double total = 0;
    for (unsigned int cell = 0;
         !generation.values.empty() && cell < p.grid.cells.size();
         ++cell)
      total += p.grid.integral(generation.values.data(), cell);
    total = p.grid.ranks.sum(total);
    if (!(total > 1e-3 * generation.totals.gross &&
          std::isfinite(*power / total)))
      throw InputError(
        "Source/Power",
        "the heat generation has no positive total that could be scaled "
        "to this power. Give its shape in Source/Heat generation: 1 is "
        "uniform, and x, y and z are in metres.");
    return *power / p.scales.heat_flow(p.media[0], p.grid.dimension) / total;
  }
} // namespace PhononGSIS::detail
