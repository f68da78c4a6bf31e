#pragma once

#include <phonon_gsis/analysis/results.h>

#include <array>

// Two errors of the highest temperature that its change with the degree may
// hide. Both are relative to the range of the temperature.

namespace PhononGSIS::detail
{
  /**
 * How much two @p degrees differ at the corners of the hottest cell, in the root mean square. At the
 * peak alone, they may agree by chance.
 */
  double
  difference_near_peak(const std::array<Fields, 2> &degrees);

  /** How far the polynomials rise between the points at which the peak was sought. */
  double
  rise_between_points(const Results &results);
} // namespace PhononGSIS::detail
