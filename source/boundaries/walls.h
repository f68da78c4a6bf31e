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

      /** Whether the heat that passes it depends on the sample's temperature. */
      bool
      conducts() const
      {
        return absorbs() || !transfer.empty();
      }

      unsigned int             face;
      const BoundaryCondition *condition;
      const WallDirections    *directions;
      std::size_t              first_inflow;

      /**
 * At each point: the temperature relative to base_temperature, or the heat flux
 * that the wall adds. In a transient run, those at the start.
 */
      std::vector<double> prescribed;

      /** At each point: what the inflow gains for each unit of that. */
      std::vector<double> gains = {};

      /** The integral of the heat flux: net, and with every point's counted as positive. */
      double heat_input       = 0;
      double gross_heat_input = 0;

      /** The share of the momentum along the wall that reflection keeps. */
      double specularity = 0;

      /** Whether each row of its inflow is just a copy of one of its outflow. */
      bool is_plain_mirror = false;

      /**
 * At each point of a wall that loses heat to T0: the coefficient h, and the
 * share h / (G + h) of the outflow that is lost, where G is the ballistic
 * conductance.
 */
      std::vector<double> transfer = {}, lost_shares = {};
    };

    /**
     * @p conditions has an entry for each patch; the @p materials of the regions are in SI units.
     */
    Walls(const PhaseSpace                    &phase_space,
          const std::vector<Boundaries::Wall> &conditions,
          const std::vector<Material>         &materials,
          const Scales                        &scales,
          const Projection                    &projection,
          bool                                 is_steady,
          std::optional<double>                start);

    /** Loads::walls at a @p time, or as they were prescribed if there is none. */
    std::vector<double>
    loads_at(std::optional<double> time, const Projection &projection) const;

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

    void
    reflect(ConstFaceValues face_fluxes, FaceValues lagged) const override;

    const Wall &
    at(const unsigned int face) const
    {
      const std::vector<unsigned int> &faces = phase_space.order.wall_faces;
      return all[std::lower_bound(faces.begin(), faces.end(), face) -
                 faces.begin()];
    }

    /** A wall's modes in SI units. */
    const std::vector<Mode> &
    modes_at(const Wall &wall) const
    {
      return materials[phase_space.grid.faces[wall.face].region[0]].modes;
    }

    /** In the order of SweepOrder::wall_faces. */
    std::vector<Wall> all;

    /**
     * The temperature in K that counts as theta = 0: the middle of the
     * absorbing walls' range, so that tolerances apply to differences, or else
     * T0. It is T0 too in time, and if heat is lost to T0, so that the term p f
     * drives nothing.
     */
    double base_temperature;

    /** Of all that the heat can go to, in K; infinite if there is nothing. */
    double lowest_temperature = infinity;

    /** A bound on the error in the heat that all prescribed fluxes add. */
    double heat_input_error = 0;

    /** Whether any wall or substrate takes heat to T0. */
    bool has_ambient = false;

    /** By patch: the temperature or the heat flux, in SI units. */
    std::vector<Projection::Data> functions;

  private:
    const WallDirections &
    directions_at(const Face &face, bool with_mirror, const std::string &entry);
    /** Give the walls of one patch their temperatures or heat fluxes. */
    void
    prescribe(unsigned int            patch,
              const Boundaries::Wall &given,
              const Projection       &projection,
              std::optional<double>   start);

    /** The same values in the solver's units, for the walls at these @p places in all. */
    Projection::Result
    project(unsigned int              patch,
            const Projection         &projection,
            std::optional<double>     time,
            std::vector<std::size_t> &places) const;

    /** A wall's load at a point. */
    double
    load(const FaceTemperatures &theta,
         const std::size_t       wall,
         const unsigned int      k) const
    {
      return theta.loads.walls.empty() ?
               0 :
               theta.loads.walls[wall * phase_space.grid.n_face_points + k];
    }
    /** The sum of C v w |s.n| over what enters at a point. */
    double
    ballistic_conductance(const Wall &wall, unsigned int k) const;

    void
    set_heat_transfer(Wall &wall, const std::string &entry) const;

    Reflection
    reflection_of(std::size_t wall, ConstFaceValues face_fluxes) const;

    double
    measure_specularity(const Wall &wall) const;
    void
    add_inflows(const Wall &wall);
    void
    choose_base_temperature(const std::vector<Boundaries::Wall> &conditions,
                            bool                                 is_steady,
                            std::optional<double>                start);
    std::size_t
    n_inflows(std::size_t wall) const;

    const PhaseSpace                                phase_space;
    const std::vector<Material>                    &materials;
    const double                                    flux_unit;
    std::map<std::array<double, 5>, WallDirections> direction_sets;
  };
} // namespace PhononGSIS::detail
