#include "boundaries/lagged_faces.h"
#include "support/parallel.h"

namespace PhononGSIS::detail
{
  LaggedFaces::LaggedFaces(const PhaseSpace &phase_space)
    : phase_space(phase_space)
  {
    for (const auto &[face, direction, side] : phase_space.order.lagged_faces)
      add_inflow(phase_space, face, side, {direction}).drift_response = 1;
  }

  void
  LaggedFaces::impose(const FaceTemperatures &theta,
                      const ConstFaceValues   lagged,
                      const FaceValues        face_fluxes) const
  {
    parallel_for(inflows.size(), [&](const std::size_t i) {
      for (unsigned int k = 0; k < lagged.n_points; ++k)
        {
          const double upwind =
            theta.value(inflows[i].face, 1 - inflows[i].side, k);
          double *const g = face_fluxes(phase_space.order.lagged_flux(i), k);
          for (unsigned int m = 0; m < lagged.width; ++m)
            g[m] = lagged(i, k)[m] - upwind;
        }
    });
  }

  void
  LaggedFaces::residual(const FaceTemperatures & /*theta*/,
                        const ConstFaceValues /*lagged*/,
                        const ConstFaceValues face_fluxes,
                        const FaceValues      residual) const
  {
    parallel_for(inflows.size(), [&](const std::size_t i) {
      const std::size_t read    = phase_space.order.lagged_flux(i),
                        written = read + 1,
                        n       = phase_space.medium_at(inflows[i].face, 0)
                              .modes.size();
      for (unsigned int k = 0; k < residual.n_points; ++k)
        as_vector(residual(i, k), n) = as_vector(face_fluxes(written, k), n) -
                                       as_vector(face_fluxes(read, k), n);
    });
  }

  // A temperature that all directions share carries no heat, so the face counts
  // from the theta of side 0. What comes from side 1 gets the jump added.
  void
  LaggedFaces::add_heat_flows(const FaceTemperatures &theta,
                              const ConstFaceValues   face_fluxes,
                              std::vector<double>    &flows) const
  {
    const Grid &grid = phase_space.grid;
    for (std::size_t i = 0; i < inflows.size(); ++i)
      if (const auto &[face, direction, side] =
            phase_space.order.lagged_faces[i];
          grid.faces[face].is_always_lagged())
        {
          double outward =
            heat_through(phase_space,
                         face,
                         direction,
                         face_fluxes(phase_space.order.lagged_flux(i) + 1));
          for (unsigned int k = 0; side == 0 && k < grid.n_face_points; ++k)
            outward -=
              inflows[i].flux_at(grid.point(face, k).normal) *
              grid.point(face, k).weight * theta.jump(face, k) *
              phase_space.medium_at(face, 0).along(direction).total_flux;
          flows[2 * face] -= outward;
          flows[2 * face + 1] += outward;
        }
  }
} // namespace PhononGSIS::detail
