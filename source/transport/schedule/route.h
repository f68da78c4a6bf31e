#pragma once

#include <cstdint>

namespace PhononGSIS::detail
{
  /**
   * A route says what crosses one face of a cell for one direction, and where
   * the values are. It is one word: an index, then three flags.
   *
   * Values that the next cells use at once pass through a buffer of the
   * wavefront, which is then reused. Values that must outlast that, as at
   * walls, are stored: the index is then a row of the face fluxes.
   */
  namespace Route
  {
    constexpr std::uint32_t none        = 0;
    constexpr std::uint32_t inflow      = 1;
    constexpr std::uint32_t outflow     = 2;
    constexpr std::uint32_t stored      = 4;
    constexpr unsigned int  index_shift = 3;
  } // namespace Route
} // namespace PhononGSIS::detail
