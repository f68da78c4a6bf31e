#pragma once

#include <phonon_gsis/driver/problem.h>

#include "discretization/integration/projection.h"

namespace PhononGSIS::detail
{
  /** The integral of w theta over that of |w|, which is what a probe beam sees. */
  class Signal
  {
  public:
    /** A place that there is not, or a weight that comes to nothing, is an InputError. */
    Signal(const Problem::Signal    &given,
           const DiscretizationBase &space,
           const Grid               &grid,
           std::optional<double>     start);

    /** Of the field theta + @p offset. */
    double
    value(const std::vector<double> &theta,
          double                     offset,
          std::optional<double>      time) const;

  private:
    /** The field whose product with theta is the signal. */
    std::vector<double>
    functional(std::optional<double> time) const;

    /** The same for the integral of @p weight times theta. */
    std::vector<double>
    integrals(const ScalarFunction &weight) const;

    /** The integral of a weight, from its integrals(). */
    double
    total_of(const std::vector<double> &integrals) const;

    const DiscretizationBase &space;
    const Grid               &grid;
    ScalarFunction            weight;

    /** With neither, the place is the whole sample. */
    unsigned int region = no_index, patch = no_index;

    std::vector<double> at_start;
  };
} // namespace PhononGSIS::detail
