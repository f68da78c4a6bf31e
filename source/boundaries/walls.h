#pragma once

#include "boundaries/reflection.h"
#include "discretization/integration/projection.h"
#include "materials/scales.h"
#include "transport/face_coupling.h"

namespace PhononGSIS::detail
{
  /**
   * The coupling of the wall faces. An absorbing wall emits at its temperature,
   * and lags nothing. A reflecting wall has one lagged inflow if it sends the
   * same into all directions, and else one for each.
   */
  class Walls : public FaceCoupling
  {
  public:
    struct Wall
    {
      bool
      absorbs() const
      {
        return condition->type() == BoundaryCondition::Type::absorbing;
      }

      unsigned int             face;
      const BoundaryCondition *condition;
      const WallDirections    *directions;
      std::size_t              first_inflow;

      /**
       * At each point: the temperature relative to base_temperature, or what a
       * prescribed heat flux adds to the inflow.
       */
      std::vector<double> prescribed;

      /**
       * At each point of a reflecting wall: the flux that it adds, in the
       * solver's units.
       */
      std::vector<double> heat_fluxes = {};

      /** Their integral: net, and with every point's counted as positive. */
      double heat_input       = 0;
      double gross_heat_input = 0;

      /** The share of the momentum along the wall that reflection keeps. */
      double specularity = 0;
    };

    /**
     * @p conditions has an entry for each patch; @p material is in SI units.
     */
    Walls(const PhaseSpace                    &phase_space,
          const std::vector<Boundaries::Wall> &conditions,
          const Material                      &material,
          const Scales                        &scales,
          const Projection                    &projection);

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

    /** Write the @p lagged values that the outflow in @p face_fluxes gives. */
    void
    reflect(ConstFaceValues face_fluxes, FaceValues lagged) const;

    /** In the order of SweepOrder::wall_faces. */
    std::vector<Wall> all;

    /**
     * The temperature in K that counts as theta = 0: the middle of the
     * absorbing walls' range, so that tolerances apply to differences, or else
     * T0.
     */
    double base_temperature;

    /** Of the absorbing walls, in K; infinite if there are none. */
    double lowest_temperature = infinity;

    /** A bound on the error in the heat that all prescribed fluxes add. */
    double heat_input_error = 0;

  private:
    const WallDirections &
    directions_at(const Face &face, bool with_mirror);
    /** Give the walls of one patch their temperatures or heat fluxes. */
    void
    prescribe(unsigned int            patch,
              const Boundaries::Wall &given,
              const Scales           &scales,
              const Projection       &projection);

    /**
     * Turn a wall's prescribed values from heat fluxes into what they add to
     * the inflow.
     */
    void
    set_heat_fluxes(Wall &wall, double flux_unit) const;
    double
    measure_specularity(const Wall &wall) const;
    void
    add_inflows(const Wall &wall);
    void
    choose_base_temperature(const std::vector<Boundaries::Wall> &conditions);
    std::size_t
    n_inflows(std::size_t wall) const;

    const PhaseSpace                                phase_space;
    const std::vector<Mode>                        &si_modes;
    std::map<std::array<double, 4>, WallDirections> direction_sets;
  };
} // namespace PhononGSIS::detail
