#pragma once

#include "transport/sweep.h"

#include <map>
#include <memory>

namespace PhononGSIS::detail
{
  /** The directions that a lagged inflow serves. Inflows that are alike share one of these. */
  struct ServedDirections
  {
    unsigned int region;

    /** Each direction, with its share in the sum of w |s.n|. */
    std::vector<std::pair<unsigned int, double>> shares;

    /** The sum of w s; and by mode, the mean of C v with those shares. */
    Vector3             current;
    std::vector<double> flux_weights;
  };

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
      return std::abs(dot(served->current, inward));
    }

    /**
     * The same at a point of the face, whose @p normal points out of side 0.
     */
    double
    flux_at(const Vector3 &normal) const
    {
      return (side == 0 ? -1 : 1) * dot(served->current, normal);
    }

    unsigned int face;

    /** The side that receives, and the unit normal into it. */
    unsigned int side;
    Vector3      inward;

    std::shared_ptr<const ServedDirections> served;

    /** A drift U at the face changes the values by this multiple of beta a.U. */
    double drift_response = 0;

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
    /** Append an inflow through one side of a face, for these @p directions. */
    LaggedInflow &
    add_inflow(const PhaseSpace                &phase_space,
               unsigned int                     face,
               unsigned int                     side,
               const std::vector<unsigned int> &directions);

    /** Take the given g = lagged - theta, of the side that receives, off a @p residual. */
    void
    subtract_given(const PhaseSpace       &phase_space,
                   const FaceTemperatures &theta,
                   ConstFaceValues         lagged,
                   FaceValues              residual) const;

  private:
    /** By region, and the one direction or else the normal. */
    std::map<std::array<double, 5>, std::shared_ptr<const ServedDirections>>
      kinds;
  };

  /** The mean g of each mode over some directions, weighted by the flux that each carries through a plane. */
  struct FluxMean
  {
    /** They fly along the @p normal, though on a warped face not at every point. The values of direction j are at @p rows(j, @p k). */
    void
    take(const Medium                    &medium,
         const std::vector<unsigned int> &directions,
         const Vector3                   &normal,
         ConstFaceValues                  rows,
         unsigned int                     k);

    /** By mode: that mean, and the sum of C v w s.n. */
    std::vector<double> values, conductances;
  };
} // namespace PhononGSIS::detail
