#pragma once

#include "base/matrix.h"

#include <map>
#include <memory>

namespace PhononGSIS::detail
{
  /** The condensed system: for each face, a dense block for each face that it
   * meets. */
  using TraceMatrix = std::vector<std::map<unsigned int, Matrix>>;

  class TraceSolver
  {
  public:
    virtual ~TraceSolver() = default;

    /** Replace a right-hand side by the solution. */
    virtual void
    solve(std::vector<double> &vector) = 0;
  };

  /** MUMPS through Trilinos, factored once. */
  std::unique_ptr<TraceSolver>
  make_direct_solver(TraceMatrix matrix);
} // namespace PhononGSIS::detail
