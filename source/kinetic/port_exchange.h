#pragma once

#include "kinetic/sweep.h"

// What ranks tell each other during a sweep.
namespace PhononGSIS::detail
{
  /** After a stage: pass the shared faces' outflow to the neighbors. */
  void
  exchange_ports(const PhaseSpace    &phase_space,
                 const Stage         &stage,
                 std::vector<double> &ports);

  /** After the sweep: give each direction group the results of all directions.
   */
  void
  join_direction_groups(const PhaseSpace    &phase_space,
                        SweepResult         &result,
                        std::vector<double> &ports);
} // namespace PhononGSIS::detail
