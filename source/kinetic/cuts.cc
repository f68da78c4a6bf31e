#include "base/parallel.h"
#include "kinetic/cuts.h"

namespace PhononGSIS::detail
{
  std::vector<Inlet>
  cut_inlets(const PhaseSpace &phase_space)
  {
    std::vector<Inlet> inlets;
    for (const Cut &cut : phase_space.order.cuts)
      {
        const auto &[s, weight] = phase_space.directions[cut.direction];
        const Vector3 inward =
          (cut.side == 0 ? -1 : 1) * phase_space.grid.faces[cut.face].normal;
        inlets.push_back({cut.face,
                          cut.side,
                          inward,
                          weight * s,
                          weight * dot(s, inward) * s,
                          s});
      }
    return inlets;
  }

  void
  impose_cuts(const PhaseSpace       &phase_space,
              const FaceTemperatures &theta,
              const double           *lagged,
              std::vector<double>    &ports)
  {
    const std::size_t port_size = phase_space.port_size(),
                      n_modes   = phase_space.n_modes();
    parallel_for(phase_space.order.cuts.size(), [&](const std::size_t c) {
      const Cut    &cut  = phase_space.order.cuts[c];
      double *const port = &ports[phase_space.order.cut_port(c) * port_size];
      for (unsigned int k = 0; k < phase_space.grid.n_face_points; ++k)
        {
          const double upwind = theta.value(cut.face, 1 - cut.side, k);
          for (std::size_t i = k * n_modes; i < (k + 1) * n_modes; ++i)
            port[i] = lagged[c * port_size + i] - upwind;
        }
    });
  }

  void
  cut_residual(const PhaseSpace          &phase_space,
               const std::vector<double> &ports,
               double                    *residual)
  {
    const std::size_t port_size = phase_space.port_size();
    parallel_for(phase_space.order.cuts.size(), [&](const std::size_t c) {
      const double *const read =
        &ports[phase_space.order.cut_port(c) * port_size];
      for (std::size_t i = 0; i < port_size; ++i)
        residual[c * port_size + i] = read[port_size + i] - read[i];
    });
  }
} // namespace PhononGSIS::detail
