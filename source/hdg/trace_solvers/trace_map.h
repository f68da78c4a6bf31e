#pragma once

#include "hdg/trace_matrix.h"

#include <Epetra_Export.h>
#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

namespace PhononGSIS::detail
{
  /**
   * Throw unless a Trilinos call succeeded. Positive codes are mere notices.
   */
  void
  check_trilinos(int status, const char *step);

  /**
   * Trilinos's numbering of some unknowns on each of some faces, which must
   * include all shared ones. A shared face belongs to the rank of its side 0.
   * Amesos needs numbers without gaps, so the unknowns that the trace
   * DoFHandler has on the coarse side of a hanging face, and on the second side
   * of a periodic one, are left out.
   */
  class TraceMap
  {
  public:
    TraceMap(const Grid                      &grid,
             const std::vector<unsigned int> &faces,
             unsigned int                     per_face);

    static std::vector<unsigned int>
    all_faces(const Grid &grid);

    /**
     * The global numbers of the unknowns of the face at this place in the list.
     */
    const int *
    numbers(const std::size_t place) const
    {
      return seen.MyGlobalElements() + place * per_face;
    }

    /** The sum of all ranks' @p contributions, on the owners. */
    void
    add_up(const double *contributions, Epetra_Vector &total) const;

    /** The values for all of this rank's faces. */
    void
    spread(const Epetra_Vector &total, double *values) const;

    const unsigned int per_face;

  private:
    /** Trilinos only borrows the communicator. */
    const Communicator ranks;

    const Epetra_Map seen;

  public:
    const Epetra_Map owned;

  private:
    const Epetra_Export exporter;
  };

  /** The matrix with the blocks P^T A P, where P is the @p prolongation from a face's unknowns in the @p map. */
  std::unique_ptr<Epetra_FECrsMatrix>
  assemble_blocks(const TraceMatrix           &blocks,
                  const TraceMap              &map,
                  const std::optional<Matrix> &prolongation = {});
} // namespace PhononGSIS::detail
