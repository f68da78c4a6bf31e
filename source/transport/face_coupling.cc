#include "support/parallel.h"
#include "transport/face_coupling.h"

namespace PhononGSIS::detail
{
  void
  FaceCoupling::subtract_given(const PhaseSpace       &phase_space,
                               const FaceTemperatures &theta,
                               const ConstFaceValues   lagged,
                               const FaceValues        residual) const
  {
    parallel_for(inflows.size(), [&](const std::size_t i) {
      const LaggedInflow &inflow = inflows[i];
      const std::size_t   n_modes =
        phase_space.medium_at(inflow.face, inflow.side).modes.size();
      for (unsigned int k = 0; k < lagged.n_points; ++k)
        as_vector(residual(i, k), n_modes).array() -=
          as_vector(lagged(i, k), n_modes).array() -
          theta.value(inflow.face, inflow.side, k);
    });
  }
} // namespace PhononGSIS::detail
