// The trace system in blocks, [T B; C D], for the temperature and the drift.
// Both T and D are elliptic, and get one cycle of ML's smoothed aggregation
// each. GMRES is preconditioned with the lower triangle.

#include "hdg/trace_solvers/trace_map.h"
#include "hdg/trace_solvers/trace_solver.h"
#include "support/krylov.h"

#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr unsigned int restart = 60, most_iterations = 600;

    /**
     * The places of some components in a face's block. They alternate, as ML
     * expects.
     */
    std::vector<unsigned int>
    interleaved(const unsigned int n_trace,
                const unsigned int first_component,
                const unsigned int n_components)
    {
      std::vector<unsigned int> places;
      for (unsigned int i = 0; i < n_trace; ++i)
        for (unsigned int c = 0; c < n_components; ++c)
          places.push_back((first_component + c) * n_trace + i);
      return places;
    }

    /** The unknowns of the temperature, or of the drift. */
    struct Field
    {
      Field(const Grid        &grid,
            const unsigned int first_component,
            const unsigned int n_components,
            const std::size_t  start)
        : n_components(n_components)
        , map(
            grid,
            TraceMap::all_faces(grid),
            interleaved(grid.trace_basis.cols(), first_component, n_components))
        , start(start)
      {}

      /** Its part of a vector that holds the owned unknowns of all fields. */
      Epetra_Vector
      view(const std::vector<double> &vector) const
      {
        return {View, map.owned, const_cast<double *>(vector.data()) + start};
      }

      const unsigned int n_components;
      const TraceMap     map;
      const std::size_t  start;
    };

    std::unique_ptr<Epetra_Operator>
    make_cycle(const Epetra_CrsMatrix &matrix, const int n_components)
    {
      Teuchos::ParameterList options;
      ML_Epetra::SetDefaults("SA", options);
      options.set("ML output", 0);
      options.set("PDE equations", n_components);
      options.set("aggregation: type", "Uncoupled");

      options.set("eigen-analysis: type", "power-method");
      options.set("smoother: type", "symmetric Gauss-Seidel");
      options.set("smoother: sweeps", 1);
      options.set("coarse: max size", 500);
      return std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix,
                                                                   options);
    }

    class MultigridSolver : public TraceSystemSolver
    {
    public:
      MultigridSolver(const Grid &grid, const TraceMatrix &blocks)
        : grid(grid)
        , block_size(blocks.block_size)
      {
        const unsigned int n_components = block_size / grid.trace_basis.cols();
        fields.reserve(2);
        for (unsigned int first = 0; first < std::min(n_components, 2U);
             ++first)
          size += fields
                    .emplace_back(
                      grid, first, first == 0 ? 1 : n_components - 1, size)
                    .map.owned.NumMyElements();

        for (std::size_t a = 0; a < fields.size(); ++a)
          for (std::size_t b = 0; b < fields.size(); ++b)
            matrices[a][b] =
              assemble_blocks(blocks, fields[a].map, fields[b].map);

        for (std::size_t a = 0; a < fields.size(); ++a)
          cycles[a] = make_cycle(*matrices[a][a], fields[a].n_components);
      }

      Effort
      solve(MatrixView vectors, const double accuracy) override
      {
        Effort worst;
        for (Eigen::Index i = 0; i < vectors.rows(); ++i)
          {
            const Effort effort = solve(vectors.row(i).data(), accuracy);
            worst = {std::max(worst.iterations, effort.iterations),
                     worst.has_failed || effort.has_failed};
          }
        return worst;
      }

    private:
      using Vector = std::vector<double>;

      Effort
      solve(double *vector, const double accuracy) const
      {
        const Vector rhs = gather(vector);
        Vector       x(size);
        unsigned int n_iterations = 0;
        double       target = -1, reached = infinity;
        while (n_iterations < most_iterations && reached > target)
          {
            Vector residual = n_iterations > 0 ? multiply(x) : Vector(size);
            for (std::size_t i = 0; i < size; ++i)
              residual[i] = rhs[i] - residual[i];
            GmresCycle cycle(grid.ranks, precondition(residual));
            target = n_iterations == 0 ? accuracy * cycle.residual() : target;
            for (; cycle.residual() > target && cycle.n_steps() < restart;
                 ++n_iterations)
              cycle.extend(precondition(multiply(cycle.direction())));
            const Vector change = cycle.solution();
            std::transform(
              x.begin(), x.end(), change.begin(), x.begin(), std::plus<>());
            reached = cycle.residual();
          }
        scatter(x, vector);
        return {n_iterations, !(reached <= target)};
      }

      Vector
      gather(const double *by_face) const
      {
        Vector owned(size), values;
        for (const Field &field : fields)
          {
            values.clear();
            for (std::size_t first = 0; first < grid.faces.size() * block_size;
                 first += block_size)
              for (const unsigned int place : field.map.places)
                values.push_back(by_face[first + place]);
            Epetra_Vector total = field.view(owned);
            field.map.add_up(values.data(), total);
          }
        return owned;
      }

      void
      scatter(const Vector &owned, double *by_face) const
      {
        for (const Field &field : fields)
          {
            Vector values(grid.faces.size() * field.map.places.size());
            field.map.spread(field.view(owned), values.data());
            const double *value = values.data();
            for (std::size_t first = 0; first < grid.faces.size() * block_size;
                 first += block_size)
              for (const unsigned int place : field.map.places)
                by_face[first + place] = *value++;
          }
      }

      /** y_a += factor A_ab x_b. */
      void
      add_product(const double      factor,
                  const std::size_t a,
                  const std::size_t b,
                  const Vector     &x,
                  Vector           &y) const
      {
        Epetra_Vector product(fields[a].map.owned, false);
        matrices[a][b]->Apply(fields[b].view(x), product);
        fields[a].view(y).Update(factor, product, 1);
      }

      Vector
      multiply(const Vector &x) const
      {
        Vector y(size);
        for (std::size_t a = 0; a < fields.size(); ++a)
          for (std::size_t b = 0; b < fields.size(); ++b)
            add_product(1, a, b, x, y);
        return y;
      }

      Vector
      precondition(Vector r) const
      {
        Vector z(size);
        for (std::size_t a = 0; a < fields.size(); ++a)
          {
            if (a > 0)
              add_product(-1, a, 0, z, r);
            Epetra_Vector result = fields[a].view(z);
            check_trilinos(cycles[a]->ApplyInverse(fields[a].view(r), result),
                           "multigrid cycle");
          }
        return z;
      }

      const Grid        &grid;
      const unsigned int block_size;
      std::size_t        size = 0;
      std::vector<Field> fields;
      std::array<std::array<std::unique_ptr<Epetra_FECrsMatrix>, 2>, 2>
                                                      matrices;
      std::array<std::unique_ptr<Epetra_Operator>, 2> cycles;
    };
  } // namespace

  std::unique_ptr<TraceSystemSolver>
  make_multigrid_solver(const Grid &grid, const TraceMatrix &matrix)
  {
    return std::make_unique<MultigridSolver>(grid, matrix);
  }
} // namespace PhononGSIS::detail
