#include "discretization/discretization_base.h"
#include "library/corner_values.h"
#include "support/text.h"

#include <cstring>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The shape functions (columns) at the corners (rows). */
    Matrix
    corner_shapes(const DiscretizationBase &space, const bool is_simplex)
    {
      Matrix table;
      for (unsigned int c = 0;
           c < (is_simplex ? space.dimension + 1 : 1U << space.dimension);
           ++c)
        {
          const unsigned int        bits = is_simplex ? 1U << c >> 1 : c;
          const std::vector<double> row  = space.shape_values(
            is_simplex, Vector3(bits & 1U, bits >> 1 & 1U, bits >> 2));
          table.conservativeResize(c + 1, row.size());
          table.row(c) = as_vector(row);
        }
      return table;
    }
  } // namespace

  std::vector<CornerValues>
  corner_values(const Fields &fields)
  {
    const DiscretizationBase                &space = *fields.space;
    std::vector<const std::vector<double> *> columns;
    for (const char *const name : {"temperature", "heat_flux"})
      for (const std::vector<double> &component :
           fields.nodal[find_name(name, fields.names()).value()].components)
        columns.push_back(&component);

    std::array<Matrix, 2>     shapes;
    std::vector<CornerValues> values;
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      {
        Matrix &table = shapes[space.is_simplex(cell) ? 1 : 0];
        if (table.size() == 0)
          table = corner_shapes(space, space.is_simplex(cell));
        CornerValues &own = values.emplace_back(table.rows(), 4);
        for (unsigned int i = 0; i < 4; ++i)
          own.col(i) = table.lazyProduct(
            as_vector(&(*columns[i])[space.first_dof[cell]], table.cols()));
      }
    return values;
  }

  std::vector<CornerValues>
  all_corner_values(const Fields &fields, const std::size_t n_cells)
  {
    // Each cell's number and corner count are followed by its values.
    const DiscretizationBase &space = *fields.space;
    std::vector<double>       rows;
    unsigned int              cell = 0;
    for (const CornerValues &own : corner_values(fields))
      {
        rows.insert(rows.end(),
                    {double(space.coarse_cell_id(cell++)), double(own.rows())});
        rows.insert(rows.end(), own.data(), own.data() + own.size());
      }

    std::vector<CornerValues> values(n_cells);
    for (unsigned int rank = 0; rank < space.ranks.size(); ++rank)
      {
        const std::string bytes =
          space.ranks.collect({reinterpret_cast<const char *>(rows.data()),
                               sizeof(double) * rows.size()},
                              rank);
        if (values.empty() || bytes.empty())
          continue;
        std::vector<double> theirs(bytes.size() / sizeof(double));
        std::memcpy(theirs.data(), bytes.data(), bytes.size());
        for (std::size_t at = 0; at < theirs.size();)
          {
            CornerValues &own = values[static_cast<std::size_t>(theirs[at])];
            own               = Eigen::Map<const CornerValues>(
              &theirs[at + 2], static_cast<Eigen::Index>(theirs[at + 1]), 4);
            at += 2 + own.size();
          }
      }
    return values;
  }
} // namespace PhononGSIS::detail
