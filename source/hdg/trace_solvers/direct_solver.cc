// The two ways to factor the trace system. Amesos can take all of it. It is
// faster for each rank to eliminate the faces inside its subdomain, and to give
// Amesos what is left, which couples the shared faces only.

#include "hdg/trace_solvers/multifrontal.h"
#include "hdg/trace_solvers/trace_map.h"
#include "hdg/trace_solvers/trace_solver.h"

#include <Amesos.h>
#include <Epetra_LinearProblem.h>
#include <Teuchos_ParameterList.hpp>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * A distributed matrix, factored by MUMPS, or by KLU where that is absent.
     */
    class AmesosSolver : public TraceSystemSolver
    {
    public:
      /** @p assemble makes the matrix on the numbering of these @p faces. */
      AmesosSolver(const Grid                      &grid,
                   const std::vector<unsigned int> &faces,
                   const unsigned int               block_size,
                   const std::function<std::unique_ptr<Epetra_FECrsMatrix>(
                     const TraceMap &)>            &assemble)
        : map(grid, faces, block_size)
        , matrix(assemble(map))
        , solution(map.owned)
        , rhs(map.owned)
        , problem(matrix.get(), &solution, &rhs)
      {
        Amesos factory;
        solver.reset(factory.Create(
          factory.Query("Amesos_Mumps") ? "Amesos_Mumps" : "Amesos_Klu",
          problem));
        Teuchos::ParameterList options;
        options.set("MaxProcs", -3); // all ranks

        // Pivoting can outgrow the workspace that MUMPS foresees, so it gets this many percent more.
        options.sublist("mumps").set("ICNTL(14)", 100);
        solver->SetParameters(options);
        check_trilinos(-std::abs(solver->SymbolicFactorization()), "analysis");
        check_trilinos(-std::abs(solver->NumericFactorization()),
                       "factorization");
      }

      Effort
      solve(MatrixView vectors, double /*accuracy*/) override
      {
        for (Eigen::Index i = 0; i < vectors.rows(); ++i)
          {
            map.add_up(vectors.row(i).data(), rhs);
            check_trilinos(solver->Solve(), "solution");
            map.spread(solution, vectors.row(i).data());
          }
        return {};
      }

    private:
      const TraceMap                            map;
      const std::unique_ptr<Epetra_FECrsMatrix> matrix;
      Epetra_Vector                             solution, rhs;
      Epetra_LinearProblem                      problem;
      std::unique_ptr<Amesos_BaseSolver>        solver;
    };

    /** The sum of all ranks' dense matrices on their faces of the @p map. */
    std::unique_ptr<Epetra_FECrsMatrix>
    assemble_dense(const Matrix &own, const TraceMap &map)
    {
      auto matrix =
        std::make_unique<Epetra_FECrsMatrix>(Copy, map.owned, own.rows());
      for (Eigen::Index i = 0; i < own.rows(); ++i)
        check_trilinos(matrix->InsertGlobalValues(1,
                                                  map.numbers(0) + i,
                                                  own.cols(),
                                                  map.numbers(0),
                                                  own.row(i).data()),
                       "assembly");
      check_trilinos(matrix->GlobalAssemble(), "assembly");
      return matrix;
    }

    class SubdomainSolver : public TraceSystemSolver
    {
    public:
      SubdomainSolver(const Grid &grid, const TraceMatrix &matrix)
      {
        std::vector<unsigned int> shared;
        for (const std::vector<unsigned int> &faces : grid.shared_faces)
          shared.insert(shared.end(), faces.begin(), faces.end());

        Matrix complement;
        grid.ranks.together(
          [&] { interior.emplace(matrix, shared, complement); });
        if (grid.ranks.any(!shared.empty()))
          between.emplace(
            grid, shared, matrix.block_size, [&](const TraceMap &map) {
              return assemble_dense(complement, map);
            });
      }

      Effort
      solve(MatrixView vectors, const double accuracy) override
      {
        Eigen::Map<Matrix> on_shared_faces = interior->forward(vectors);
        if (between)
          between->solve(on_shared_faces, accuracy);
        interior->backward(vectors);
        return {};
      }

    private:
      std::optional<Multifrontal> interior;
      std::optional<AmesosSolver> between;
    };
  } // namespace

  std::unique_ptr<TraceSystemSolver>
  make_direct_solver(const Grid &grid, const TraceMatrix &matrix)
  {
    return std::make_unique<SubdomainSolver>(grid, matrix);
  }

  std::unique_ptr<TraceSystemSolver>
  make_trilinos_solver(const Grid &grid, const TraceMatrix &matrix)
  {
    return std::make_unique<AmesosSolver>(
      grid,
      TraceMap::all_faces(grid),
      matrix.block_size,
      [&](const TraceMap &map) { return assemble_blocks(matrix, map); });
  }
} // namespace PhononGSIS::detail
