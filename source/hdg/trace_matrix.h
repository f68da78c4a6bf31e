#pragma once

#include "hdg/local_problem.h"
#include "support/matrix.h"

#include <map>
#include <optional>

namespace PhononGSIS::detail
{
  /** Cells of one region that have the same operators share their local problem. */
  struct LocalProblems
  {
    const LocalProblem &
    operator[](const unsigned int cell) const
    {
      return *distinct[of_cell[cell]];
    }

    std::vector<std::optional<LocalProblem>> distinct;
    std::vector<unsigned int>                of_cell;

    /** A few cells with the same local problem, which is applied to all at once. */
    std::vector<std::vector<unsigned int>> batches;
  };

  /**
   * The condensed system: for each face, a dense block for each face that it
   * meets. On a shared face, each rank has what its own cell contributes. The
   * blocks are summed from the cells' when they are asked for, since a solver
   * keeps them in a form of its own.
   */
  class TraceMatrix
  {
  public:
    TraceMatrix(const Grid          &grid,
                const LocalProblems &local_problems,
                std::size_t          block_size);

    std::size_t
    n_faces() const
    {
      return grid.faces.size();
    }

    /** The faces of the cells on both sides, in ascending order. */
    std::vector<unsigned int>
    neighbors(unsigned int face) const;

    void
    add_block(unsigned int face, unsigned int other, MatrixView to) const;

    Matrix
    block(unsigned int face, unsigned int other) const;

    bool
    has_stored_row(const unsigned int face) const
    {
      return stored_rows.count(face) > 0;
    }

    /**
     * A face's blocks by neighbor, which from now on are stored, and can be
     * changed.
     */
    std::map<unsigned int, Matrix> &
    stored_row(unsigned int face);

    const std::size_t    block_size;
    const Grid          &grid;
    const LocalProblems &local_problems;

  private:
    std::map<unsigned int, std::map<unsigned int, Matrix>> stored_rows;
  };
} // namespace PhononGSIS::detail
