#pragma once

#include "transport/face_coupling.h"

namespace PhononGSIS::detail
{
  /**
   * The coupling of periodic pairs, of transparent interfaces, and of the faces
   * that break a cycle of cells: what leaves one side enters the other
   * unchanged. There is a lagged inflow for each of SweepOrder::lagged_faces.
   * It holds f on the upwind side, before any periodic drop.
   */
  class LaggedFaces : public FaceCoupling
  {
  public:
    explicit LaggedFaces(const PhaseSpace &phase_space);

    void
    impose(const FaceTemperatures &theta,
           ConstFaceValues         lagged,
           FaceValues              face_fluxes) const override;

    void
    residual(const FaceTemperatures &theta,
             ConstFaceValues         lagged,
             ConstFaceValues         face_fluxes,
             FaceValues              residual) const override;

    void
    add_heat_flows(const FaceTemperatures &theta,
                   ConstFaceValues         face_fluxes,
                   std::vector<double>    &flows) const override;

  private:
    const PhaseSpace phase_space;
  };
} // namespace PhononGSIS::detail
