#pragma once

#include <phonon_gsis/base/vector3.h>

#include "support/complex.h"
#include "support/face_array.h"
#include "support/matrix.h"

#include <vector>

namespace PhononGSIS::detail
{
  /** The unknowns of the iteration, or a change in them. */
  using State = std::vector<double>;

  /**
   * Where things lie in a State: the fields theta_R, theta_N and U, then the
   * lagged inflows. Media says how many temperatures there are, and whether
   * there is a U. The imaginary part of a complex state follows the real one.
   */
  struct StateLayout
  {
    /** Within a part theta_R is at 0. This is 0 too where there is one temperature. */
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

    /** The length of all fields of a part. */
    std::size_t
    n_field_values() const
    {
      return drift(n_drifts);
    }

    /** Where a part starts. */
    std::size_t
    start(const unsigned int part) const
    {
      AssertIndexRange(part, n_parts + 1);
      return part * (n_field_values() + n_inflows * n_face_points * n_modes);
    }

    std::size_t
    size() const
    {
      return start(n_parts);
    }

    /** A row for each of TransportOperator::inflows. */
    template <typename Vector>
    auto
    lagged(Vector &x, const unsigned int part) const
    {
      AssertDimension(x.size(), size());
      return FaceView<std::remove_pointer_t<decltype(x.data())>>{
        x.data() + start(part) + n_field_values(),
        n_inflows,
        n_face_points,
        n_modes};
    }

    std::size_t  n_dofs;
    unsigned int n_temperatures, n_drifts;
    std::size_t  n_inflows;
    unsigned int n_face_points, n_modes, n_parts;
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
      add_scaled(factor, other.boundary, boundary);
      flux_integral += factor * other.flux_integral;
    }

    /** The heat that enters through each of Grid::accounted. */
    std::vector<double> boundary;

    /** The integral of the heat flux over the whole sample. */
    Vector3 flux_integral;
  };

  /** Those of each part of a state. */
  struct PartFlows : std::vector<HeatFlows>
  {
    using std::vector<HeatFlows>::vector;

    void
    add(const Complex factor, const PartFlows &other)
    {
      resize(other.size());
      for_each_term(factor,
                    size(),
                    [&](const unsigned int to,
                        const unsigned int from,
                        const double term) { at(to).add(term, other[from]); });
    }
  };
} // namespace PhononGSIS::detail
