#include <phonon_gsis/base/errors.h>

#include "boundaries/floating_parts.h"
#include "discretization/connected_parts.h"
#include "support/text.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  FloatingParts::FloatingParts(const PhaseSpace &phase_space,
                               const Walls      &walls,
                               const Interfaces &interfaces,
                               const bool        is_steady)
    : grid(phase_space.grid)
  {
    const ConnectedParts parts(grid, [&](const Face &face) {
      return face.is_diffuse &&
             interfaces.resistances[face.interface] == infinity;
    });
    std::vector<double>  n_sinks(parts.first_cells.size());
    for (const Walls::Wall &wall : walls.all)
      n_sinks[parts.of_cell[grid.faces[wall.face].cell[0]]] +=
        wall.conducts() ? 1 : 0;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      n_sinks[parts.of_cell[cell]] +=
        phase_space.medium_of(cell).loss_rate > 0 || !is_steady ? 1 : 0;
    grid.ranks.sum(n_sinks);

    std::vector<unsigned int> numbers;
    for (const double count : n_sinks)
      {
        numbers.push_back(count > 0 ? no_index : volumes.size());
        if (count == 0)
          volumes.push_back(0);
      }
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      if (const unsigned int part =
            part_of_cell.emplace_back(numbers[parts.of_cell[cell]]);
          part != no_index)
        {
          volumes[part] += grid.operators_of(cell).volume;
          if (cell == parts.first_cells[parts.of_cell[cell]])
            anchors.push_back(cell);
        }
    grid.ranks.sum(volumes);
  }

  std::vector<double>
  FloatingParts::means(const double *field) const
  {
    std::vector<double> result(volumes.size());
    for (unsigned int cell = 0; cell < part_of_cell.size(); ++cell)
      if (const unsigned int part = part_of_cell[cell]; part != no_index)
        result[part] += grid.integral(field, cell) / volumes[part];
    grid.ranks.sum(result);
    return result;
  }

  void
  FloatingParts::subtract(const std::vector<double> &values,
                          double                    *field) const
  {
    for (unsigned int cell = 0; cell < part_of_cell.size(); ++cell)
      if (part_of_cell[cell] != no_index)
        grid.add_constant(-values[part_of_cell[cell]], field, cell);
  }

  void
  FloatingParts::balance(const Walls         &walls,
                         std::vector<double> &heating,
                         const double         heating_error) const
  {
    std::vector<double> net(volumes.size()), gross(volumes.size());
    const auto          add =
      [&](const unsigned int cell, const double heat, const double size) {
        if (const unsigned int part = part_of_cell[cell]; part != no_index)
          {
            net[part] += heat;
            gross[part] += size;
          }
      };
    for (const Walls::Wall &wall : walls.all)
      add(
        grid.faces[wall.face].cell[0], wall.heat_input, wall.gross_heat_input);
    for (unsigned int cell = 0; !heating.empty() && cell < grid.cells.size();
         ++cell)
      {
        const CellOperators &ops    = grid.operators_of(cell);
        const double *const  values = &heating[grid.cells[cell].first_dof];
        add(cell,
            grid.integral(heating.data(), cell),
            std::sqrt(ops.volume * std::inner_product(
                                     values, values + ops.n_dofs, values, 0.)));
      }

    grid.ranks.sum(net);
    grid.ranks.sum(gross);
    for (std::size_t part = 0; part < net.size(); ++part)
      {
        if (std::abs(net[part]) >
            1e-5 * gross[part] + 2 * (walls.heat_input_error + heating_error))
          throw InputError(
            "Boundaries",
            concat("there is no steady state: heat generation and prescribed "
                   "fluxes give net ",
                   net[part] > 0 ? "heating" : "cooling",
                   " (",
                   rounded(100 * std::abs(net[part]) / gross[part], 3),
                   "% of their total size), and the heat has no way ",
                   net[part] > 0 ? "out" : "in",
                   ". Make a boundary Isothermal or give it Heat transfer, or "
                   "balance the sources."));
        net[part] /= volumes[part];
      }
    if (std::any_of(
          net.begin(), net.end(), [](const double rest) { return rest != 0; }))
      {
        heating.resize(grid.n_dofs);
        subtract(net, heating.data());
      }
  }
} // namespace PhononGSIS::detail
