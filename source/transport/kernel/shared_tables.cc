#include "transport/kernel/shared_tables.h"

#include <optional>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr double tolerance = 1e-12;

    /**
     * Each order of the face points needs a prototype; more would only slow the
     * search.
     */
    constexpr std::size_t most_prototypes = 200;

    bool
    traces_match(const CellOperators &ops,
                 const CellOperators &prototype,
                 const double         factor)
    {
      const double *const own = ops.trace(0).data(), *const other =
                                                       prototype.trace(0)
                                                         .data();
      for (std::size_t i = 0;
           i < std::size_t(ops.n_faces) * ops.n_face_points * ops.n_dofs;
           ++i)
        if (std::abs(own[i] - factor * other[i]) >
            tolerance * ops.n_dofs * own[0])
          return false;
      return true;
    }

    /**
     * The gradients (rows) of the linear functions (columns), which follow the
     * constant.
     */
    Matrix
    linear_gradients(const CellOperators &ops, const unsigned int dimension)
    {
      Matrix gradients(dimension, dimension);
      for (unsigned int d = 0; d < dimension; ++d)
        gradients.row(d) = ops.derivative(d).row(0).segment(1, dimension);
      return gradients;
    }

    std::optional<SharedTable>
    express(const CellOperators &ops,
            const CellOperators &prototype,
            const unsigned int   dimension)
    {
      SharedTable shared{
        &prototype, ops.trace(0)(0, 0) / prototype.trace(0)(0, 0), {}};
      if (ops.n_faces != prototype.n_faces || ops.n_dofs != prototype.n_dofs ||
          !traces_match(ops, prototype, shared.trace_factor))
        return std::nullopt;

      const Matrix axes = linear_gradients(ops, dimension) *
                          inverse(linear_gradients(prototype, dimension));
      for (unsigned int d = 0; d < dimension; ++d)
        {
          Matrix error = ops.derivative(d);
          for (unsigned int e = 0; e < dimension; ++e)
            error -= (shared.axes[d][e] = axes(d, e)) * prototype.derivative(e);
          if (error.cwiseAbs().maxCoeff() >
              tolerance * ops.derivative(d).cwiseAbs().maxCoeff())
            return std::nullopt;
        }
      return shared;
    }
  } // namespace

  std::vector<SharedTable>
  share_tables(const Grid &grid)
  {
    std::vector<const CellOperators *> prototypes;
    std::vector<SharedTable>           tables;
    for (const CellOperators &ops : grid.operators)
      {
        std::optional<SharedTable> shared;
        for (auto prototype = prototypes.begin();
             !shared && prototype != prototypes.end();
             ++prototype)
          shared = express(ops, **prototype, grid.dimension);
        if (!shared && prototypes.size() < most_prototypes)
          prototypes.push_back(&ops);
        tables.push_back(shared.value_or(
          SharedTable{&ops, 1, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}}));
      }
    return tables;
  }
} // namespace PhononGSIS::detail
