// The trace system in blocks, [T B; C D], for the temperature and the drift.
// Both T and D are elliptic, and get one cycle of ML's smoothed aggregation
// each. GMRES is preconditioned with the lower triangle.

#include "base/krylov.h"
#include "synthetic/trace_map.h"
#include "synthetic/trace_solver.h"

#include <Epetra_FECrsMatrix.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <numeric>
#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr unsigned int restart = 60, most_iterations = 600;

    std::vector<unsigned int>
    all_faces(const Grid &grid)
    {
      std::vector<unsigned int> faces(grid.faces.size());
      std::iota(faces.begin(), faces.end(), 0);
      return faces;
    }

    /** The unknowns of some components, which here alternate as ML expects. */
    struct Field
    {
      Field(const Grid        &grid,
            const unsigned int first_component,
            const unsigned int n_components,
            const std::size_t  start)
        : n_components(n_components)
        , map(grid, all_faces(grid), n_components * grid.trace_basis.columns())
        , start(start)
      {
        for (unsigned int i = 0; i < grid.trace_basis.columns(); ++i)
          for (unsigned int c = 0; c < n_components; ++c)
            places.push_back(
              (first_component + c) * grid.trace_basis.columns() + i);
      }

      /** Its part of a vector that holds the owned unknowns of all fields. */
      Epetra_Vector
      view(const std::vector<double> &vector) const
      {
        return {View, map.owned, const_cast<double *>(vector.data()) + start};
      }

      const unsigned int n_components;
      const TraceMap     map;
      const std::size_t  start;

      /** Where its unknowns stand in a face's block. */
      std::vector<unsigned int> places;
    };

    void
    insert_rows(const TraceMatrix  &blocks,
                const unsigned int  face,
                const Field        &rows,
                const Field        &columns,
                Epetra_FECrsMatrix &matrix)
    {
      std::vector<int>                 numbers;
      std::vector<std::vector<double>> values(rows.places.size());
      for (const unsigned int other : blocks.neighbors(face))
        {
          Matrix block(blocks.block_size, blocks.block_size);
          blocks.add_block(face, other, block);
          numbers.insert(numbers.end(),
                         columns.map.numbers(other),
                         columns.map.numbers(other + 1));
          for (std::size_t i = 0; i < values.size(); ++i)
            for (const unsigned int column : columns.places)
              values[i].push_back(block(rows.places[i], column));
        }
      for (std::size_t i = 0; i < values.size(); ++i)
        check_trilinos(matrix.InsertGlobalValues(1,
                                                 rows.map.numbers(face) + i,
                                                 numbers.size(),
                                                 numbers.data(),
                                                 values[i].data()),
                       "assembly");
    }

    std::unique_ptr<Epetra_FECrsMatrix>
    assemble(const TraceMatrix &blocks, const Field &rows, const Field &columns)
    {
      std::vector<int> lengths(rows.map.owned.NumMyElements());
      for (std::size_t face = 0; face < blocks.n_faces(); ++face)
        for (std::size_t i = 0; i < rows.places.size(); ++i)
          if (const int row = rows.map.owned.LID(rows.map.numbers(face)[i]);
              row >= 0)
            lengths[row] =
              blocks.neighbors(face).size() * columns.places.size();

      auto matrix = std::make_unique<Epetra_FECrsMatrix>(
        Copy, rows.map.owned, lengths.data());
      for (std::size_t face = 0; face < blocks.n_faces(); ++face)
        insert_rows(blocks, face, rows, columns, *matrix);
      check_trilinos(matrix->GlobalAssemble(columns.map.owned, rows.map.owned),
                     "assembly");
      return matrix;
    }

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

    class MultigridSolver : public FaceSolver
    {
    public:
      MultigridSolver(const Grid &grid, const TraceMatrix &blocks)
        : grid(grid)
        , block_size(blocks.block_size)
      {
        const unsigned int n_components =
          block_size / grid.trace_basis.columns();
        fields.reserve(2);
        for (unsigned int first = 0; first < std::min(n_components, 2U);
             ++first)
          size += fields
                    .emplace_back(
                      grid, first, first == 0 ? 1 : n_components - 1, size)
                    .map.owned.NumMyElements();

        for (std::size_t a = 0; a < fields.size(); ++a)
          for (std::size_t b = 0; b < fields.size(); ++b)
            matrices[a][b] = assemble(blocks, fields[a], fields[b]);

        for (std::size_t a = 0; a < fields.size(); ++a)
          cycles[a] = make_cycle(*matrices[a][a], fields[a].n_components);
      }

      Effort
      solve(const MatrixView &vectors, const double accuracy) override
      {
        Effort worst;
        for (std::size_t i = 0; i < vectors.rows; ++i)
          {
            const Effort effort = solve(vectors.row(i), accuracy);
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
              for (const unsigned int place : field.places)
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
            Vector values(grid.faces.size() * field.places.size());
            field.map.spread(field.view(owned), values.data());
            const double *value = values.data();
            for (std::size_t first = 0; first < grid.faces.size() * block_size;
                 first += block_size)
              for (const unsigned int place : field.places)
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

  std::unique_ptr<FaceSolver>
  make_multigrid_solver(const Grid &grid, const TraceMatrix &matrix)
  {
    return std::make_unique<MultigridSolver>(grid, matrix);
  }
} // namespace PhononGSIS::detail
