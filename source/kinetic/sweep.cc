#include "kinetic/sweep.h"

namespace PhononGSIS::detail
{
  SweepResult
  empty_result(const PhaseSpace          &phase_space,
               const std::vector<Moment> &moments)
  {
    SweepResult result;
    for (const Moment &moment : moments)
      result.moments.emplace_back(
        phase_space.grid.n_dofs *
        (moment.directional ? phase_space.grid.dimension : 1));
    result.mode_currents.resize(phase_space.n_modes());
    return result;
  }
} // namespace PhononGSIS::detail
