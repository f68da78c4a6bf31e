#pragma once

#include "transport/transport_operator.h"

#include <optional>

namespace PhononGSIS::detail
{
  /**
   * The range of a second synthetic system, if one is worth its cost.
   *
   * Where the free paths span many decades, the longest carry the conductivity
   * and the viscosity, while the shortest do most of the colliding. An error
   * whose wave number k lies between the two is slow in the sweep, yet the
   * synthetic equations take it for fast. Of such an error in the temperature,
   * an iteration removes only the share
   *
   *   lambda(k) = A(k) [1 / W + 1 / (k^2 kappa)].
   *
   * Here W is the sum of C r, and A that of C r x / (1 + x), with
   * x = (k l)^2 / d. A closure of the range sqrt(d) / k has A as its mass, and
   * removes the errors near k. The same holds for the drift, with its gamma as
   * A, the momentum's weight as W, and gamma + k^2 mu for k^2 kappa.
   *
   * The range is the geometric mean, weighted by 1 / lambda, of those at which lambda is small in
   * every region. Anywhere else the two systems would correct the same errors twice. The @p chords are
   * those of mean_chords().
   */
  std::optional<double>
  find_short_range(const TransportOperator   &transport,
                   const std::vector<double> &chords);
} // namespace PhononGSIS::detail
