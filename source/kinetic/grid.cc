#include "kinetic/grid.h"
#include "mesh/geometry.h"

#include <numeric>

namespace PhononGSIS::detail
{
  double
  Grid::trace(const double      *field,
              const unsigned int face,
              const unsigned int side,
              const unsigned int k) const
  {
    const unsigned int   cell = faces[face].cell[side];
    const CellOperators &ops  = operators_of(cell);
    const double *const  psi  = ops.trace(faces[face].local[side], k);
    return std::inner_product(
      psi, psi + ops.n_dofs, field + cells[cell].first_dof, 0.);
  }

  double
  Grid::jump(const double      *field,
             const unsigned int face,
             const unsigned int k,
             const bool         with_drop) const
  {
    if (faces[face].is_wall())
      return 0;
    return trace(field, face, 1, k) - trace(field, face, 0, k) +
           (with_drop ? faces[face].drop : 0);
  }

  double
  Grid::integral(const double *field, const unsigned int cell) const
  {
    return field[cells[cell].first_dof] * std::sqrt(operators_of(cell).volume);
  }

  void
  Grid::add_constant(const double       constant,
                     double            *field,
                     const unsigned int cell) const
  {
    field[cells[cell].first_dof] +=
      constant * std::sqrt(operators_of(cell).volume);
  }

  std::vector<double>
  Grid::to_nodal(const double *field) const
  {
    std::vector<double> nodal(n_dofs);
    for (const Cell &cell : cells)
      operators[cell.operators].to_nodal.apply(
        1, field + cell.first_dof, &nodal[cell.first_dof]);
    return nodal;
  }

  std::vector<double>
  Grid::from_integrals(const std::vector<double> &integrals) const
  {
    std::vector<double> field(n_dofs);
    for (const Cell &cell : cells)
      operators[cell.operators].to_nodal.apply_transpose(
        1, &integrals[cell.first_dof], &field[cell.first_dof]);
    return field;
  }

  std::vector<unsigned int>
  match_points(const std::vector<Vector3> &wanted,
               const std::vector<Vector3> &given)
  {
    const Vector3             shift = centre(given) - centre(wanted);
    std::vector<unsigned int> match(wanted.size());
    for (std::size_t k = 0; k < wanted.size(); ++k)
      {
        double least = infinity;
        for (unsigned int j = 0; j < given.size(); ++j)
          if (const Vector3 gap = wanted[k] + shift - given[j];
              dot(gap, gap) < least)
            {
              least    = dot(gap, gap);
              match[k] = j;
            }
      }
    return match;
  }

  std::vector<unsigned int>
  connected_parts(const Grid &grid)
  {
    std::vector<unsigned int> part(grid.cells.size(), no_index);
    unsigned int              n_parts = 0;
    for (unsigned int seed = 0; seed < part.size(); ++seed)
      {
        if (part[seed] != no_index)
          continue;
        part[seed] = n_parts++;
        for (std::vector<unsigned int> open = {seed}; !open.empty();)
          {
            const unsigned int cell = open.back();
            open.pop_back();
            for (unsigned int f = 0; f < grid.operators_of(cell).n_faces; ++f)
              for (const unsigned int neighbor :
                   grid.faces[grid.cells[cell].face[f]].cell)
                if (neighbor != no_index && part[neighbor] == no_index)
                  {
                    part[neighbor] = part[seed];
                    open.push_back(neighbor);
                  }
          }
      }
    return part;
  }
} // namespace PhononGSIS::detail
