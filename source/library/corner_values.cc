#include "discretization/discretization_base.h"
#include "library/corner_values.h"
#include "support/text.h"

#include <cstring>

namespace PhononGSIS::detail
{
  Matrix
  lattice_shapes(const DiscretizationBase &space,
                 const bool                is_simplex,
                 const unsigned int        n)
  {
    std::vector<double> rows;
    std::size_t         n_rows = 0;
    for (unsigned int k = 0; k <= (space.dimension == 3 ? n : 0); ++k)
      for (unsigned int j = 0; j <= n; ++j)
        for (unsigned int i = 0; i <= n && (!is_simplex || i + j + k <= n);
             ++i, ++n_rows)
          for (const double value :
               space.shape_values(is_simplex, 1. / n * Vector3(i, j, k)))
            rows.push_back(value);
    return Eigen::Map<const Matrix>(rows.data(), n_rows, rows.size() / n_rows);
  }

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
          table = lattice_shapes(space, space.is_simplex(cell), 1);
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
