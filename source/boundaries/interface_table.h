#pragma once

#include <phonon_gsis/base/log.h>
#include <phonon_gsis/driver/problem.h>

#include "materials/frequency_bins.h"
#include "materials/medium.h"

namespace PhononGSIS::detail
{
  /**
   * What a diffuse interface lets through, in the solver's units. Its ends are
   * the first and the second region.
   */
  struct InterfaceTable
  {
    /**
     * For a face with these ballistic @p conductances. The solver's unit of heat flux is @p flux_unit.
     */
    InterfaceTable(const InterfaceCondition          &condition,
                   FrequencyBins                      cut,
                   const FrequencyBins::Conductances &conductances,
                   double                             flux_unit);

    /** The resistance that Fourier's law finds: 1/t - 1/(2 G_1) - 1/(2 G_2). */
    double
    resistance() const;

    FrequencyBins bins;

    /** The ballistic conductance t that passes: in all, and by bin. */
    double              total = 0;
    std::vector<double> by_bin;

    /** What the condition asked for beyond the weaker side's conductance. */
    double capped = 0;

    /** By end: its ballistic conductance G, and the share of each mode that passes. */
    std::array<double, 2>              ballistic = {};
    std::array<std::vector<double>, 2> transmission;
  };

  /** Throw an InputError unless two media differ in their rates alone. */
  void
  require_same_modes(const Medium &first, const Medium &second);
} // namespace PhononGSIS::detail
