#pragma once

#include "acceleration/correction.h"
#include "acceleration/transmission.h"
#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  /** Makes the correction P that suits a problem's scheme. */
  class Preconditioners
  {
  public:
    explicit Preconditioners(const DiscretizedProblem &discretized)
      : p(discretized)
    {}

    /** For the operator at its present rate. Plain source iteration has none. */
    std::unique_ptr<SyntheticCorrection>
    make(const TransportOperator &transport);

  private:
    void
    add_long_flights(const TransportOperator &transport,
                     SyntheticCorrection     &correction);

    const DiscretizedProblem &p;

    /** A transient run measures them once, for all its step sizes. */
    std::vector<Transmission> transmissions;
  };
} // namespace PhononGSIS::detail
