// The trace system in blocks, [T B; C D], for the temperature and the drift.
// Both T and D are elliptic, and get one multigrid cycle each. GMRES is
// preconditioned with the lower triangle.

#include "hdg/trace_solvers/multigrid_cycle.h"
#include "hdg/trace_solvers/trace_solver.h"
#include "support/krylov.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr unsigned int restart = 60, most_iterations = 600;

    class MultigridSolver : public TraceSystemSolver
    {
    public:
      MultigridSolver(const Grid &grid, const TraceMatrix &blocks)
        : grid(grid)
        , temperature{0, static_cast<unsigned int>(grid.trace_basis.cols())}
        , drift{temperature.size,
                static_cast<unsigned int>(blocks.block_size) - temperature.size}
        , temperature_cycle(blocks, temperature)
      {
        if (drift.size > 0)
          drift_blocks.emplace(blocks, temperature, drift);
      }

      Effort
      solve(MatrixView vectors, const double accuracy) override
      {
        Effort worst;
        for (Eigen::Index i = 0; i < vectors.rows(); ++i)
          {
            Vector rhs(vectors.row(i).begin(), vectors.row(i).end());
            grid.add_across(rhs);
            Vector       x(rhs.size());
            const Effort effort = solve(rhs, accuracy, x);
            vectors.row(i)      = as_vector(x);
            worst = {std::max(worst.iterations, effort.iterations),
                     worst.has_failed || effort.has_failed};
          }
        return worst;
      }

    private:
      using Vector = std::vector<double>;

      Effort
      solve(const Vector &rhs, const double accuracy, Vector &x) const
      {
        unsigned int n_iterations = 0;
        double       target = -1, reached = infinity;
        while (n_iterations < most_iterations && reached > target)
          {
            Vector residual = rhs;
            if (n_iterations > 0)
              add_scaled(-1, multiply(x), residual);
            GmresCycle cycle(grid.ranks, precondition(residual));
            target = n_iterations == 0 ? accuracy * cycle.residual() : target;
            for (; cycle.residual() > target && cycle.n_steps() < restart;
                 ++n_iterations)
              cycle.extend(precondition(multiply(cycle.direction())));
            add_scaled(1, cycle.solution(), x);
            reached = cycle.residual();
          }
        return {n_iterations, !(reached <= target)};
      }

      /** A vector with a row for each face. */
      Eigen::Map<Matrix>
      by_face(const Vector &x) const
      {
        const Eigen::Index n = grid.faces.size();
        return {const_cast<double *>(x.data()), n, Eigen::Index(x.size()) / n};
      }

      Vector
      part_of(const Vector &x, const BlockPart part) const
      {
        Vector values(grid.faces.size() * part.size);
        by_face(values) = by_face(x).middleCols(part.first, part.size);
        return values;
      }

      Vector
      joined(const Vector &of_temperature, const Vector &of_drift) const
      {
        Vector x(of_temperature.size() + of_drift.size());
        by_face(x) << by_face(of_temperature), by_face(of_drift);
        return x;
      }

      Vector
      multiply(const Vector &x) const
      {
        if (!drift_blocks)
          return temperature_cycle.matrix * x;
        const Vector t = part_of(x, temperature), u = part_of(x, drift);
        Vector       upper = temperature_cycle.matrix * t,
               lower       = drift_blocks->cycle.matrix * u;
        add_scaled(1, drift_blocks->B * u, upper);
        add_scaled(1, drift_blocks->C * t, lower);
        return joined(upper, lower);
      }

      Vector
      precondition(const Vector &r) const
      {
        if (!drift_blocks)
          return temperature_cycle.apply(r);
        const Vector t     = temperature_cycle.apply(part_of(r, temperature));
        Vector       lower = part_of(r, drift);
        add_scaled(-1, drift_blocks->C * t, lower);
        return joined(t, drift_blocks->cycle.apply(lower));
      }

      struct DriftBlocks
      {
        DriftBlocks(const TraceMatrix &blocks,
                    const BlockPart    temperature,
                    const BlockPart    drift)
          : B(blocks, temperature, drift)
          , C(blocks, drift, temperature)
          , cycle(blocks, drift)
        {}

        const TraceOperator  B, C;
        const MultigridCycle cycle;
      };

      const Grid                &grid;
      const BlockPart            temperature, drift;
      const MultigridCycle       temperature_cycle;
      std::optional<DriftBlocks> drift_blocks;
    };
  } // namespace

  std::unique_ptr<TraceSystemSolver>
  make_multigrid_solver(const Grid &grid, const TraceMatrix &matrix)
  {
    return std::make_unique<MultigridSolver>(grid, matrix);
  }
} // namespace PhononGSIS::detail
