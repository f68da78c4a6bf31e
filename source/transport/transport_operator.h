#pragma once

#include "transport/face_coupling.h"
#include "transport/state.h"

#include <map>

namespace PhononGSIS::detail
{
  /** What a driven sweep finds besides its residual, in the solver's units. */
  struct Observation
  {
    /** Each is the temperature where the material lacks that scattering. */
    std::vector<double> theta, theta_resistive, theta_normal;

    /** One field after another for the mesh's axes. The drift may be empty. */
    std::vector<double>                        drift, heat_flux;
    std::map<std::string, std::vector<double>> branch_fluxes;

    /** For each region, and Media::width modes: the integral of the heat flux. */
    std::vector<Vector3> mode_fluxes;

    HeatFlows flows;
  };

  /**
   * One sweep as the affine map x -> G x + b on the state. The part b comes
   * from what drives the problem: heating, wall temperatures and fluxes, and
   * drops.
   */
  class TransportOperator
  {
  public:
    /** @p heating is the field of heat generation, or empty for none. */
    TransportOperator(const PhaseSpace                 &phase_space,
                      std::vector<const FaceCoupling *> couplings,
                      std::vector<double>               heating,
                      std::unique_ptr<Sweep>            sweep);

    /** r = G x - x. */
    HeatFlows
    homogeneous_residual(const State &x, State &r);

    /** r = G x + b - x. */
    Observation
    residual(const State &x, State &r, bool by_branch);

    /** The factors that make a State's Euclidean norm a mean temperature. */
    State
    norm_factors() const;

    const PhaseSpace                        phase_space;
    const std::vector<const FaceCoupling *> couplings;
    const std::vector<double>               heating;

    /** Those of one coupling after another. */
    const std::vector<LaggedInflow> inflows;
    const StateLayout               layout;

  private:
    /** The heating, if it @p is_driven, less the losses at theta_R; or nothing. */
    std::vector<double>
    net_heating(const State &x, bool is_driven) const;

    /** The result's mode currents are summed over the ranks, and weighted by C v. */
    std::pair<SweepResult, HeatFlows>
    run(const State               &x,
        bool                       is_driven,
        const std::vector<Moment> &moments,
        State                     &r);

    std::unique_ptr<Sweep> sweep;
    FaceArray              face_fluxes;
  };
} // namespace PhononGSIS::detail
