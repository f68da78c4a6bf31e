#pragma once

#include "hdg/trace_matrix.h"

namespace PhononGSIS::detail
{
  /** Some consecutive unknowns in each face's block. */
  struct BlockPart
  {
    unsigned int first, size;
  };

  /**
   * Applies the part of a TraceMatrix between two BlockParts, cell by cell.
   * Cells of one shape share their matrix, so that a product reads far less
   * memory than that of an assembled matrix, and it runs on all threads.
   *
   * A vector has values for all of this rank's faces. Both ranks of a shared
   * face have the same ones there.
   */
  class TraceOperator
  {
  public:
    TraceOperator(const TraceMatrix &matrix, BlockPart rows, BlockPart columns);

    std::vector<double>
    operator*(const std::vector<double> &x) const;

  private:
    void
    apply_cells(const std::vector<unsigned int> &batch,
                const std::vector<double>       &x) const;

    /** A row that is not the sum of its cells', with its blocks side by side. */
    struct StoredRow
    {
      std::vector<unsigned int> neighbors;
      Matrix                    blocks;
    };

    const Grid          &grid;
    const LocalProblems &local;
    const std::size_t    n_rows, n_columns;

    /** For each distinct local problem. */
    std::vector<Matrix> cell_matrices;

    /** For each face; most are empty. */
    std::vector<StoredRow> stored_rows;

    /** What the cell on each side of each face contributes. */
    mutable std::vector<double> sides;
  };
} // namespace PhononGSIS::detail
