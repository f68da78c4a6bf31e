#include "discretization/grid.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  void
  CellOperators::reorder_points(const unsigned int               face,
                                const std::vector<unsigned int> &order)
  {
    if (std::is_sorted(order.begin(), order.end()))
      return;
    const std::size_t          first  = face * n_face_points;
    const Matrix               traces = trace(face);
    const std::vector<Vector3> normals(&area_normals[first],
                                       &area_normals[first] + n_face_points);
    for (unsigned int k = 0; k < n_face_points; ++k)
      {
        table.row(first_trace_row + first + k) = traces.row(order[k]);
        area_normals[first + k]                = normals[order[k]];
      }
  }

  std::vector<Vector3>
  Grid::positions(const unsigned int face, const unsigned int side) const
  {
    const Vector3        shift = side == 1 && faces[face].is_periodic() ?
                                   patches[faces[face].patch[0]].translation :
                                   Vector3();
    std::vector<Vector3> result(n_face_points);
    for (unsigned int k = 0; k < n_face_points; ++k)
      result[k] = point(face, k).position + shift;
    return result;
  }

  double
  Grid::area(const unsigned int face) const
  {
    const double one = 1;
    return face_integral(face, &one, 0);
  }

  double
  Grid::face_integral(const unsigned int face,
                      const double      *values,
                      const std::size_t  stride) const
  {
    double sum = 0;
    for (unsigned int k = 0; k < n_face_points; ++k)
      sum += point(face, k).weight * values[k * stride];
    return sum;
  }

  void
  Grid::add_across(std::vector<double> &values) const
  {
    const std::size_t      n = values.size() / faces.size();
    Communicator::Messages messages(neighbors.size());
    for (std::size_t i = 0; i < neighbors.size(); ++i)
      for (const unsigned int face : shared_faces[i])
        messages[i].insert(
          messages[i].end(), &values[face * n], &values[face * n] + n);
    messages = ranks.exchange(neighbors, messages);
    for (std::size_t i = 0; i < neighbors.size(); ++i)
      for (std::size_t j = 0; j < messages[i].size(); ++j)
        values[shared_faces[i][j / n] * n + j % n] += messages[i][j];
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
      add_product(1,
                  operators[cell.operators].to_nodal,
                  field + cell.first_dof,
                  &nodal[cell.first_dof]);
    return nodal;
  }

  std::vector<double>
  Grid::from_integrals(const std::vector<double> &integrals) const
  {
    std::vector<double> field(n_dofs);
    for (const Cell &cell : cells)
      {
        const CellOperators &ops = operators[cell.operators];
        as_vector(&field[cell.first_dof], ops.n_dofs) =
          ops.to_nodal.transpose().lazyProduct(
            as_vector(&integrals[cell.first_dof], ops.n_dofs));
      }
    return field;
  }

  std::vector<unsigned int>
  match_points(const std::vector<Vector3> &wanted,
               const std::vector<Vector3> &given)
  {
    std::vector<unsigned int> match(wanted.size());
    for (std::size_t k = 0; k < wanted.size(); ++k)
      {
        double least = infinity;
        for (unsigned int j = 0; j < given.size(); ++j)
          if (const Vector3 gap = wanted[k] - given[j]; dot(gap, gap) < least)
            {
              least    = dot(gap, gap);
              match[k] = j;
            }
      }
    return match;
  }
} // namespace PhononGSIS::detail
