#pragma once

#include "acceleration/correction.h"
#include "acceleration/transmission.h"

namespace PhononGSIS::detail
{
  /**
 * Follows the residual at periodic faces and mirrors around the sample, and on
 * to the other walls.
 *
 * A sweep takes a phonon across the sample once, but one with a long free path
 * crosses it many times before it scatters or meets a wall. With T the
 * transmission from one Gate to the next, the residual rho thus calls for the
 * change
 *
 *   rho + T rho + T^2 rho + ... = (I - T)^-1 rho.
 *
 * For each mode, T is taken as the collisionless transmission, damped over
 * the length of the flight; in a wave, its phase turns too.
 */
  std::unique_ptr<LongFlightCorrection>
  make_loops(const TransportOperator  &transport,
             std::vector<Transmission> transmissions);
} // namespace PhononGSIS::detail
