#pragma once

#include "boundaries/walls.h"
#include "transport/transport_operator.h"

namespace PhononGSIS::detail
{
  /**
   * Measures the difference of two iterates in what a run reports.
   *
   * The residual alone does not bound that. Its norm is a mean temperature, and
   * a heat flow may be far smaller than the one that such a temperature drives
   * ballistically.
   */
  class ErrorGauge
  {
  public:
    ErrorGauge(const TransportOperator &transport, const Walls &walls);

    /**
     * The largest change in a boundary's or an interface's heat flow, against
     * all the heat that passes through the sample; or the relative change in
     * the mean heat flux, if that is more. In a wave, that includes the heat
     * that is stored at @p theta.
     */
    double
    relative_change(const PartFlows           &now,
                    const PartFlows           &before,
                    const std::vector<double> &theta) const;

    /**
     * The root mean square of a @p change in the field @p theta, against that
     * of the field or against the walls' temperatures, if they are larger.
     */
    double
    relative_change(const std::vector<double> &theta,
                    const std::vector<double> &change) const;

  private:
    const TransportOperator &transport;
    const Grid              &grid;

    double gross_heating    = 0;
    double wall_temperature = 0;
  };
} // namespace PhononGSIS::detail
