#pragma once

#include "kinetic/heat_flows.h"
#include "kinetic/state_layout.h"
#include "kinetic/sweep.h"
#include "kinetic/walls.h"

namespace PhononGSIS::detail
{
  /** What a driven sweep finds besides its residual, in the solver's units. */
  struct Observation
  {
    /** The state's fields after the sweep, without the lagged values. */
    State fields;

    std::vector<double> theta;

    /** One field after another for the mesh's axes; and so for each branch. */
    std::vector<double>                        heat_flux;
    std::map<std::string, std::vector<double>> branch_fluxes;

    /** The integral of each mode's heat flux over the sample. */
    std::vector<Vector3> mode_fluxes;

    HeatFlows flows;
  };

  /** One sweep as the linear map x -> G x + b on the state. */
  class SweepMap
  {
  public:
    /** @p heating is the field of heat generation, or empty for none. */
    SweepMap(const PhaseSpace      &phase_space,
             const Walls           &walls,
             std::vector<double>    heating,
             std::unique_ptr<Sweep> sweep);

    /** r = G x - x: a sweep with no sources, wall temperatures or drops. */
    HeatFlows
    homogeneous_residual(const State &x, State &r);

    /** r = G x + b - x. */
    Observation
    residual(const State &x, State &r, bool by_branch);

    /** The factors that make a State's Euclidean norm a mean temperature. */
    State
    norm_factors() const;

    const PhaseSpace          phase_space;
    const Walls              &walls;
    const std::vector<double> heating;

    /** Those of the walls, then those of the cuts. */
    const std::vector<Inlet> inlets;
    const StateLayout        layout;

  private:
    /** The result's mode currents are summed over the ranks. */
    std::pair<SweepResult, HeatFlows>
    run(const State               &x,
        bool                       driven,
        const std::vector<Moment> &moments,
        State                     &r);

    /** After a sweep: the heat that enters through the boundary, by the upwind
     * flux. */
    std::vector<double>
    boundary_heat_flows(const FaceTemperatures &theta) const;

    std::unique_ptr<Sweep> sweep;
    std::vector<double>    ports;

    /** The moments that give the state's fields, in their order. */
    std::vector<Moment> state_moments;
  };
} // namespace PhononGSIS::detail
