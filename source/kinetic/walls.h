#pragma once

#include "kinetic/inlet.h"
#include "kinetic/projection.h"
#include "kinetic/reflection.h"
#include "material/scales.h"

namespace PhononGSIS::detail
{
  /** The wall faces of a grid, and what each sends into the sample. */
  class Walls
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
      std::size_t              first_inlet;

      /**
       * At each point: the temperature relative to base_temperature, or what a
       * prescribed heat flux adds to the inflow.
       */
      std::vector<double> prescribed;

      /** At each point of a reflecting wall: the flux that it adds, in the
       * solver's units. */
      std::vector<double> heat_fluxes = {};

      /** Their integral: net, and with every point's counted as positive. */
      double heat_input       = 0;
      double gross_heat_input = 0;

      /** The share of the momentum along the wall that reflection keeps. */
      double specularity = 0;
    };

    /** @p conditions has an entry for each patch; @p material is in SI units.
     */
    Walls(const PhaseSpace                    &phase_space,
          const std::vector<Boundaries::Wall> &conditions,
          const Material                      &material,
          const Scales                        &scales,
          const Projection                    &projection);

    /** Fill the incoming ports; with the prescribed values only if @p driven.
     */
    void
    impose(const double        *theta,
           const double        *lagged,
           bool                 driven,
           std::vector<double> &ports) const;

    /** The lagged values that the outflow in @p ports gives. */
    void
    reflect(const std::vector<double> &ports, double *values) const;

    /** The reflection of the outflow in @p ports, minus @p lagged. */
    void
    residual(const double              *theta,
             const double              *lagged,
             const std::vector<double> &ports,
             double                    *residual) const;

    std::vector<Wall>  all;
    std::vector<Inlet> inlets;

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

    /** Turn a wall's prescribed values from heat fluxes into what they add to
     * the inflow. */
    void
    set_heat_fluxes(Wall &wall, double flux_unit) const;
    double
    measure_specularity(const Wall &wall) const;
    void
    add_inlets(const Wall &wall);
    void
    choose_base_temperature(const std::vector<Boundaries::Wall> &conditions);
    std::size_t
    n_inlets(std::size_t wall) const;

    const PhaseSpace                                phase_space;
    const std::vector<Mode>                        &si_modes;
    std::map<std::array<double, 4>, WallDirections> direction_sets;
  };
} // namespace PhononGSIS::detail
