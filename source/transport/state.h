#pragma once

#include <phonon_gsis/base/vector3.h>

#include "support/face_array.h"

namespace PhononGSIS::detail
{
  /** The unknowns of the iteration, or a change in them. */
  using State = std::vector<double>;

  /**
   * Where the parts of a State lie: the fields theta_R, theta_N and U, then the
   * lagged inflows. Media says how many temperatures there are, and whether
   * there is a U.
   */
  struct StateLayout
  {
    /** theta_R is at 0. This is 0 too where there is one temperature. */
    std::size_t
    theta_normal() const
    {
      return (n_temperatures - 1) * n_dofs;
    }

    std::size_t
    drift(const unsigned int d = 0) const
    {
      AssertIndexRange(d, n_drifts + 1);
      return (n_temperatures + d) * n_dofs;
    }

    /** The length of all fields. */
    std::size_t
    n_field_values() const
    {
      return drift(n_drifts);
    }

    std::size_t
    size() const
    {
      return n_field_values() + n_inflows * n_face_points * n_modes;
    }

    /** A row for each of TransportOperator::inflows. */
    FaceValues
    lagged(State &x) const
    {
      AssertDimension(x.size(), size());
      return {x.data() + n_field_values(), n_inflows, n_face_points, n_modes};
    }

    ConstFaceValues
    lagged(const State &x) const
    {
      AssertDimension(x.size(), size());
      return {x.data() + n_field_values(), n_inflows, n_face_points, n_modes};
    }

    std::size_t  n_dofs;
    unsigned int n_temperatures, n_drifts;
    std::size_t  n_inflows;
    unsigned int n_face_points, n_modes;
  };

  /**
   * The heat flows that one sweep finds, in the solver's units. They are linear
   * in the state, so those of several sweeps can be combined as their states
   * are.
   */
  struct HeatFlows
  {
    void
    add(const double factor, const HeatFlows &other)
    {
      boundary.resize(other.boundary.size());
      for (std::size_t i = 0; i < boundary.size(); ++i)
        boundary[i] += factor * other.boundary[i];
      flux_integral += factor * other.flux_integral;
    }

    /** The heat that enters through each of Grid::accounted. */
    std::vector<double> boundary;

    /** The integral of the heat flux over the whole sample. */
    Vector3 flux_integral;
  };
} // namespace PhononGSIS::detail
