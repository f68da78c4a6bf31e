#pragma once

#include "acceleration/correction.h"
#include "acceleration/transmission.h"

namespace PhononGSIS::detail
{
  /** Whether enough phonons cross a period without scattering. */
  bool
  are_periodic_loops_worthwhile(const TransportOperator &transport);

  /**
   * Follows the residual at periodic faces around the cell, and on to the
   * walls.
   *
   * A sweep takes a phonon across the cell once, but one with a long free path
   * crosses it many times before it scatters or meets a wall. With T the
   * transmission from one lagged face to the next, the residual rho thus calls
   * for the change
   *
   *   rho + T rho + T^2 rho + ... = (I - T)^-1 rho.
   *
   * For each mode, T is taken as the collisionless transmission, damped over
   * the length of the flight; in a wave, its phase turns too. The operator's
   * last coupling must be that of the lagged faces.
   */
  std::unique_ptr<LongFlightCorrection>
  make_periodic_loops(const TransportOperator  &transport,
                      std::vector<Transmission> transmissions);
} // namespace PhononGSIS::detail
