#pragma once

#include "transport/sweep.h"

namespace PhononGSIS::detail
{
  /**
   * Inflow through a face that a sweep cannot know yet, and takes from the
   * state: a value of f for each point and mode. It serves one direction, or
   * all incoming directions at a wall that sends the same into each.
   */
  struct LaggedInflow
  {
    /** The sum of w |s.n| over the directions served, whose weights are w. */
    double
    flux() const
    {
      return std::abs(dot(current, inward));
    }

    /**
     * The same at a point of the face, whose @p normal points out of side 0.
     */
    double
    flux_at(const Vector3 &normal) const
    {
      return (side == 0 ? -1 : 1) * dot(current, normal);
    }

    void
    serve(const Direction &direction)
    {
      current += direction.weight * direction.s;
      momentum += direction.weight * dot(direction.s, inward) * direction.s;
    }

    unsigned int face;

    /** The side that receives, and the unit normal into it. */
    unsigned int side;
    Vector3      inward;

    /** The sums of w s, and of w |s.n| s, over the directions served. */
    Vector3 current;
    Vector3 momentum;

    /**
     * A drift U at the face changes the values by a beta (drift_response . U).
     */
    Vector3 drift_response;

    /** What they gain for each kelvin at the face. */
    double temperature_response = 1;

    /** By mode, at an interface: what they gain for a net flux out of the side. */
    std::vector<double> flux_response = {};
  };

  /**
   * A map from what flows out through some faces to what flows in. Its kinds
   * are walls, diffuse interfaces, and periodic pairs.
   *
   * A sweep needs the inflow before it has the outflow. So the inflow is
   * lagged: it is part of the state, and the iteration makes it agree with the
   * outflow. Each function gets just the coupling's own rows of the lagged
   * values.
   */
  class FaceCoupling
  {
  public:
    virtual ~FaceCoupling() = default;

    /** Before a sweep: write the incoming @p face_fluxes. */
    virtual void
    impose(const FaceTemperatures &theta,
           ConstFaceValues         lagged,
           FaceValues              face_fluxes) const = 0;

    /**
     * After it: the lagged values that the outflow calls for, minus those
     * given. The @p residual starts as zeros.
     */
    virtual void
    residual(const FaceTemperatures &theta,
             ConstFaceValues         lagged,
             ConstFaceValues         face_fluxes,
             FaceValues              residual) const = 0;

    /**
     * After it: add the heat that enters each side of the faces, at 2 face +
     * side. Lagged inflow counts as the outflow would renew it, since in a
     * large sample even a tiny residual there would be a large flow.
     */
    virtual void
    add_heat_flows(const FaceTemperatures &theta,
                   ConstFaceValues         face_fluxes,
                   std::vector<double>    &flows) const = 0;

    /**
 * Where a coupling sends phonons back: write, into zeros, the @p lagged values
 * that an outflow gives if theta is zero.
 */
    virtual void
    reflect(ConstFaceValues /*face_fluxes*/, FaceValues /*lagged*/) const
    {}

    std::vector<LaggedInflow> inflows;

  protected:
    /** Take the given g = lagged - theta, of the side that receives, off a @p residual. */
    void
    subtract_given(const PhaseSpace       &phase_space,
                   const FaceTemperatures &theta,
                   ConstFaceValues         lagged,
                   FaceValues              residual) const;
  };
} // namespace PhononGSIS::detail
