// Each rank eliminates the faces inside its subdomain. What is left couples the
// shared faces only, and goes to MUMPS as a distributed Trilinos matrix.

#include "synthetic/multifrontal.h"
#include "synthetic/trace_map.h"
#include "synthetic/trace_solver.h"

#include <Amesos.h>
#include <Epetra_FECrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Teuchos_ParameterList.hpp>

namespace PhononGSIS::detail
{
  namespace
  {
    class SharedSystem
    {
    public:
      SharedSystem(const Grid                      &grid,
                   const std::vector<unsigned int> &faces,
                   const unsigned int               block_size,
                   const Matrix                    &complement)
        : map(grid, faces, block_size)
        , matrix(Copy, map.owned, complement.rows())
        , solution(map.owned)
        , rhs(map.owned)
        , problem(&matrix, &solution, &rhs)
      {
        for (std::size_t i = 0; i < complement.rows(); ++i)
          check_trilinos(matrix.InsertGlobalValues(1,
                                                   map.numbers(0) + i,
                                                   complement.columns(),
                                                   map.numbers(0),
                                                   complement.row(i)),
                         "assembly");
        check_trilinos(matrix.GlobalAssemble(), "assembly");

        Amesos factory;
        solver.reset(factory.Create(
          factory.Query("Amesos_Mumps") ? "Amesos_Mumps" : "Amesos_Klu",
          problem));
        Teuchos::ParameterList options;
        options.set("MaxProcs", -3); // all ranks
        solver->SetParameters(options);
        check_trilinos(-std::abs(solver->SymbolicFactorization()), "analysis");
        check_trilinos(-std::abs(solver->NumericFactorization()),
                       "factorization");
      }

      void
      solve(double *vector)
      {
        map.add_up(vector, rhs);
        check_trilinos(solver->Solve(), "solution");
        map.spread(solution, vector);
      }

    private:
      const TraceMap                     map;
      Epetra_FECrsMatrix                 matrix;
      Epetra_Vector                      solution, rhs;
      Epetra_LinearProblem               problem;
      std::unique_ptr<Amesos_BaseSolver> solver;
    };

    class DirectSolver : public FaceSolver
    {
    public:
      DirectSolver(const Grid &grid, const TraceMatrix &matrix)
      {
        std::vector<unsigned int> shared;
        for (const std::vector<unsigned int> &faces : grid.shared_faces)
          shared.insert(shared.end(), faces.begin(), faces.end());

        Matrix complement;
        grid.ranks.together(
          [&] { interior.emplace(matrix, shared, complement); });
        if (grid.ranks.any(!shared.empty()))
          shared_system.emplace(grid, shared, matrix.block_size, complement);
      }

      Effort
      solve(const MatrixView &vectors, double /*accuracy*/) override
      {
        const MatrixView on_shared_faces = interior->forward(vectors);
        for (std::size_t i = 0; shared_system && i < vectors.rows; ++i)
          shared_system->solve(on_shared_faces.row(i));
        interior->backward(vectors);
        return {};
      }

    private:
      std::optional<Multifrontal> interior;
      std::optional<SharedSystem> shared_system;
    };
  } // namespace

  std::unique_ptr<FaceSolver>
  make_direct_solver(const Grid &grid, const TraceMatrix &matrix)
  {
    return std::make_unique<DirectSolver>(grid, matrix);
  }
} // namespace PhononGSIS::detail
