#pragma once

#include <cstddef>
#include <vector>

namespace PhononGSIS::detail
{
  /** The unknowns of the iteration, or a change in them. */
  using State = std::vector<double>;

  /**
   * Where the parts of a State lie: theta_R, theta_N, U, then the lagged values
   * by inlet, point and mode. A material with one kind of scattering has one
   * temperature, and without normal scattering no U.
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
      return (n_temperatures + d) * n_dofs;
    }

    std::size_t
    lagged(const std::size_t inlet = 0) const
    {
      return drift(n_drifts) + inlet * inlet_size;
    }

    std::size_t
    size() const
    {
      return lagged(n_inlets);
    }

    std::size_t  n_dofs;
    unsigned int n_temperatures;
    unsigned int n_drifts;
    std::size_t  n_inlets;
    std::size_t  inlet_size;
  };
} // namespace PhononGSIS::detail
