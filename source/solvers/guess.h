#pragma once

#include "solvers/discretized_problem.h"

namespace PhononGSIS::detail
{
  /** A solution, kept as the start for the same problem at another resolution. */
  class Guess
  {
  public:
    Guess(const DiscretizedProblem &discretized,
          const TransportOperator  &transport,
          State                     x);

    /**
     * The fields are interpolated. A lagged value takes its deviation from theta from the nearest
     * point, direction and free path. What lies on another rank starts from zero.
     */
    State
    state_for(const DiscretizedProblem &discretized,
              const TransportOperator  &transport) const;

  private:
    void
    transfer_fields(const DiscretizedProblem &p,
                    const StateLayout        &to,
                    State                    &y) const;

    void
    transfer_lagged_values(const DiscretizedProblem &p,
                           const TransportOperator  &transport,
                           State                    &y) const;

    /** Of the other problem's modes, by region. */
    std::vector<std::vector<unsigned int>>
    nearest_modes(const DiscretizedProblem &p) const;

    /** The domain tells whether another problem has the same cells. */
    std::shared_ptr<const Domain> domain;
    std::shared_ptr<const Space>  space;
    std::vector<LaggedInflow>     inflows;
    StateLayout                   layout;
    State                         x;

    /** By region and mode, in metres. */
    std::vector<std::vector<double>> free_paths;

    /** In whose inverse the drift is counted. */
    double slowness_unit;
  };
} // namespace PhononGSIS::detail
