#pragma once

#include "hdg/hdg_system.h"

namespace PhononGSIS::detail
{
  /**
   * An HdgSystem for fields of one or two parts. With two, the laws' reactions
   * may be complex, and the system has twice the components.
   */
  class ComplexSystem
  {
  public:
    ComplexSystem(const Grid                         &grid,
                  const std::vector<ConservationLaw> &laws,
                  const std::vector<unsigned int>    &anchors,
                  TraceSolver                         method,
                  unsigned int                        n_parts);

    /** As HdgSystem::solve_all, for the @p parts of one problem. Drops are real. */
    TraceSystemSolver::Effort
    solve(std::vector<HdgFields> &parts,
          bool                    with_drops,
          double                  accuracy = 1e-11) const;

  private:
    const HdgSystem system;
  };
} // namespace PhononGSIS::detail
