#pragma once

#include <phonon_gsis/material/material.h>

#include <array>

namespace PhononGSIS::detail
{
  /**
   * Each mode's lowest and highest frequency; none if the material has no
   * frequencies. Modes that have just a frequency reach halfway to their
   * neighbors on the same branch.
   */
  std::vector<std::array<double, 2>>
  frequency_ranges(const Material &material);

  /**
   * The frequency axis, cut at every band edge of two materials. Each mode spreads its ballistic conductance evenly over its range.
   */
  struct FrequencyBins
  {
    /** The part of a mode that lies in a bin. */
    struct Share
    {
      unsigned int mode, bin;
      double       share;

      /** The same as a part of all the conductance of that material in the bin. */
      double weight = 0;
    };

    /**
     * There is one bin, from 0 to 0, unless it is to be @p by_frequency and
     * both materials have frequencies.
     */
    FrequencyBins(const Material &first,
                  const Material &second,
                  bool            by_frequency);

    /** By material and mode. */
    using Conductances = std::array<std::vector<double>, 2>;

    /** Set the weights and fluxes, for a face with these @p conductances. */
    void
    weigh(const Conductances &conductances);

    unsigned int
    size() const
    {
      return edges.size() - 1;
    }

    std::vector<double> edges;

    /** For each material: its shares, and each bin's conductance. */
    std::array<std::vector<Share>, 2>  shares;
    std::array<std::vector<double>, 2> fluxes;
  };
} // namespace PhononGSIS::detail
