#pragma once

#include <cstdint>

namespace PhononGSIS::detail
{
  /**
   * What crosses one face of a cell for one direction, and where the values
   * are.
   *
   * Values that the next cells use at once go through a slot of the sweep's
   * front, which is then reused. Values at walls and cuts have a port each,
   * which outlasts the sweep. A link is one word: the index, then three flags.
   */
  namespace Link
  {
    constexpr std::uint32_t none        = 0;
    constexpr std::uint32_t inflow      = 1;
    constexpr std::uint32_t outflow     = 2;
    constexpr std::uint32_t port        = 4;
    constexpr unsigned int  index_shift = 3;
  } // namespace Link
} // namespace PhononGSIS::detail
