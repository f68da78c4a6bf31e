#include "support/parallel.h"
#include "transport/face_coupling.h"

namespace PhononGSIS::detail
{
  LaggedInflow &
  FaceCoupling::add_inflow(const PhaseSpace                &phase_space,
                           const unsigned int               face,
                           const unsigned int               side,
                           const std::vector<unsigned int> &directions)
  {
    const Vector3 inward =
      (side == 0 ? -1 : 1) * phase_space.grid.faces[face].normal;
    const unsigned int    region = phase_space.grid.faces[face].region[side];
    std::array<double, 5> key    = {
         {double(region),
       directions.size() == 1 ? directions[0] : -double(directions.size())}};
    for (unsigned int d = 0; directions.size() > 1 && d < 3; ++d)
      key[2 + d] = std::round(1e13 * inward[d]);

    std::shared_ptr<const ServedDirections> &kind = kinds[key];
    if (!kind)
      {
        const Medium    &medium = phase_space.media[region];
        ServedDirections served{region, {}, {}, {}};
        for (const unsigned int j : directions)
          served.current +=
            medium.directions[j].weight * medium.directions[j].s;
        for (const unsigned int j : directions)
          {
            const auto &[s, weight] = medium.directions[j];
            served.shares.emplace_back(j,
                                       directions.size() == 1 ?
                                         1 :
                                         weight * dot(s, inward) /
                                           dot(served.current, inward));
            add_scaled(served.shares.back().second,
                       medium.along(j).flux_weights,
                       served.flux_weights);
          }
        kind = std::make_shared<const ServedDirections>(std::move(served));
      }
    return inflows.emplace_back(LaggedInflow{face, side, inward, kind});
  }

  void
  FluxMean::take(const Medium                    &medium,
                 const std::vector<unsigned int> &directions,
                 const Vector3                   &normal,
                 const ConstFaceValues            rows,
                 const unsigned int               k)
  {
    values.assign(medium.modes.size(), 0);
    conductances.assign(medium.modes.size(), 0);
    for (const unsigned int j : directions)
      {
        const double share =
          medium.directions[j].weight * dot(medium.directions[j].s, normal);
        const double *const g = rows(j, k), *const weights =
                                              medium.along(j)
                                                .flux_weights.data();
        for (std::size_t m = 0; m < values.size(); ++m)
          {
            // A mode without heat capacity has a mean too.
            const double flux = share * (weights[m] + 1e-100);
            values[m] += flux * g[m];
            conductances[m] += flux;
          }
      }
    for (std::size_t m = 0; m < values.size(); ++m)
      values[m] /= conductances[m];
  }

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
