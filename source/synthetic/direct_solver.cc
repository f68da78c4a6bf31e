#include "base/parallel.h"
#include "base/text.h"
#include "synthetic/trace_solver.h"

#include <Amesos.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

namespace PhononGSIS::detail
{
  namespace
  {
    void
    check(const int status, const char *step)
    {
      if (status != 0)
        throw std::runtime_error(concat(
          "the direct solver failed in its ",
          step,
          " (code ",
          status,
          "). The synthetic system is singular, or too large for the memory."));
    }

    class DirectSolver : public TraceSolver
    {
    public:
      explicit DirectSolver(TraceMatrix blocks)
        : block_size(blocks[0].begin()->second.rows())
        , map(static_cast<int>(blocks.size()) * block_size,
              0,
              Epetra_MpiComm(MPI_COMM_SELF))
        , matrix(Copy, map, row_lengths(blocks).data(), /*StaticProfile=*/true)
        , solution(map)
        , right_hand_side(map)
        , problem(&matrix, &solution, &right_hand_side)
      {
        for (std::size_t face = 0; face < blocks.size(); ++face)
          {
            insert_rows(face, blocks[face]);
            blocks[face].clear();
          }
        check(matrix.FillComplete(), "assembly");

        Amesos factory;
        solver.reset(factory.Create(
          factory.Query("Amesos_Mumps") ? "Amesos_Mumps" : "Amesos_Klu",
          problem));
        check(solver->SymbolicFactorization(), "analysis");
        check(solver->NumericFactorization(), "factorization");
      }

      void
      solve(std::vector<double> &vector) override
      {
        std::copy(vector.begin(), vector.end(), right_hand_side.Values());
        check(solver->Solve(), "substitution");
        std::copy_n(solution.Values(), vector.size(), vector.begin());
      }

    private:
      std::vector<int>
      row_lengths(const TraceMatrix &blocks) const
      {
        std::vector<int> lengths;
        for (const auto &row : blocks)
          lengths.insert(lengths.end(), block_size, row.size() * block_size);
        return lengths;
      }

      void
      insert_rows(const int face, const std::map<unsigned int, Matrix> &blocks)
      {
        std::vector<int>    columns;
        std::vector<double> values;
        for (int i = 0; i < block_size; ++i)
          {
            columns.clear();
            values.clear();
            for (const auto &[other, block] : blocks)
              for (int j = 0; j < block_size; ++j)
                {
                  columns.push_back(other * block_size + j);
                  values.push_back(block(i, j));
                }
            check(matrix.InsertGlobalValues(face * block_size + i,
                                            columns.size(),
                                            values.data(),
                                            columns.data()),
                  "assembly");
          }
      }

      const int                          block_size;
      Epetra_Map                         map;
      Epetra_CrsMatrix                   matrix;
      Epetra_Vector                      solution, right_hand_side;
      Epetra_LinearProblem               problem;
      std::unique_ptr<Amesos_BaseSolver> solver;
    };
  } // namespace

  std::unique_ptr<TraceSolver>
  make_direct_solver(TraceMatrix matrix)
  {
    require_mpi();
    return std::make_unique<DirectSolver>(std::move(matrix));
  }
} // namespace PhononGSIS::detail
