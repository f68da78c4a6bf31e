#pragma once

#include "transport/face_coupling.h"
#include "transport/state.h"

#include <map>
#include <set>

namespace PhononGSIS::detail
{
  /** What a driven sweep finds besides its residual, in the solver's units. */
  struct Observation
  {
    void
    add(double factor, const Observation &other);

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
   * from the loads, and in a step from the distribution that it starts with.
   */
  class TransportOperator
  {
  public:
    /** A complex state has two parts. */
    TransportOperator(const PhaseSpace                 &phase_space,
                      std::vector<const FaceCoupling *> couplings,
                      unsigned int                      n_parts,
                      std::shared_ptr<Sweep>            sweep);

    /** r = G x - x. */
    PartFlows
    homogeneous_residual(const State &x, State &r);

    /** r = G x + b - x. There is an observation for each part. */
    std::vector<Observation>
    residual(const State &x, State &r, bool by_branch);

    /** The factors that make a State's Euclidean norm a mean temperature. */
    State
    norm_factors() const;

    const PhaseSpace                        phase_space;
    const std::vector<const FaceCoupling *> couplings;

    /** Those of one coupling after another. */
    const std::vector<LaggedInflow> inflows;

    const StateLayout layout;

    /** The p of a term p f that time adds to the equation. */
    Complex rate = 0;

    /** By part. These and the storage count in driven sweeps only. */
    std::vector<Loads> loads;
    StepStorage        storage;

  private:
    /** The @p given heating of a part, less the losses at theta_R; or nothing. */
    std::vector<double>
    net_heating(const State        &x,
                unsigned int        part,
                std::vector<double> given) const;

    /** The results' mode currents are summed over the ranks. */
    std::pair<std::vector<SweepResult>, PartFlows>
    run(const State               &x,
        bool                       is_driven,
        const std::vector<Moment> &moments,
        State                     &r);

    /** After a sweep: write the residual of a @p part. */
    HeatFlows
    finish_part(const State     &x,
                unsigned int     part,
                const SweepPart &given,
                SweepResult     &result,
                State           &r) const;

    Observation
    observe(const double                *x,
            const double                *r,
            const std::set<std::string> &branches,
            SweepResult                  result) const;

    std::shared_ptr<Sweep> sweep;
    std::vector<FaceArray> face_fluxes;
  };
} // namespace PhononGSIS::detail
