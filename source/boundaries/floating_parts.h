#pragma once

#include "boundaries/interfaces.h"
#include "boundaries/walls.h"

namespace PhononGSIS::detail
{
  /**
   * The connected parts of the sample that pass no heat to any given
   * temperature. The equation fixes their temperature only up to a constant,
   * and has a steady solution only if they gain no heat on balance.
   */
  class FloatingParts
  {
  public:
    /** There are none unless the problem @p is_steady. */
    FloatingParts(const PhaseSpace &phase_space,
                  const Walls      &walls,
                  const Interfaces &interfaces,
                  bool              is_steady);

    /** The mean of a field over each floating part. */
    std::vector<double>
    means(const double *field) const;

    /** Take each part's value off a field there. */
    void
    subtract(const std::vector<double> &values, double *field) const;

    /**
     * Throw an InputError if the walls and @p heating bring net heat into a
     * part. A remainder that is only the error of integration, of which
     * @p heating has @p heating_error, is taken out of it.
     */
    void
    balance(const Walls         &walls,
            std::vector<double> &heating,
            double               heating_error) const;

    /** For each cell, its floating part or no_index. */
    std::vector<unsigned int> part_of_cell;

    /** One cell of each floating part, where that is this rank's. */
    std::vector<unsigned int> anchors;

  private:
    const Grid         &grid;
    std::vector<double> volumes;
  };
} // namespace PhononGSIS::detail
