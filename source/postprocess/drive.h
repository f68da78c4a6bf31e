#pragma once

#include "boundaries/walls.h"

namespace PhononGSIS::detail
{
  /** One temperature difference across the sample, in the solver's units. */
  struct Drive
  {
    /** The unit vector from hot to cold, and the distance between them. */
    Vector3 axis;
    double  length;

    double difference;

    /**
     * The patches on the hot side, each with the share of the difference that
     * its heat falls through. Only in an oblique periodic cell is that not 1.
     */
    std::map<unsigned int, double> hot_patches;
  };

  /**
   * The difference that drives the flow, if there is just one: a periodic
   * cell's mean gradient, or two wall temperatures that face each other along
   * one axis only.
   */
  std::optional<Drive>
  find_drive(const Grid &grid, const Walls &walls);
} // namespace PhononGSIS::detail
