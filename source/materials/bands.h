#pragma once

#include <phonon_gsis/material/crystal.h>

namespace PhononGSIS::detail
{
  /**
   * The isotropic mode that stands for one whose group velocity and wave vector
   * make an angle with this @p cosine. On entry, its slowness is |k|/omega. It
   * keeps C, v, the total rate, and its terms of Callaway's drift conductivity
   * b^2/gamma: that of b has the signed v.k, and that of gamma has |k|^2.
   */
  Mode
  aligned_with_velocity(const Mode &mode, double cosine);

  /**
   * Merge modes of like free path into at most @p n_bands. The heat capacity,
   * the ballistic conductance and both parts of the bulk conductivity stay as
   * they are. Modes must scatter; those that do not move join the first band.
   */
  std::vector<Mode>
  merge_into_bands(std::vector<Mode> modes, unsigned int n_bands);

  /**
 * The same within each of up to 24 equal ranges of frequency, so that no band
 * mixes frequencies that an elastic interface keeps apart.
 */
  std::vector<Mode>
  merge_by_frequency(const std::vector<Mode> &modes, unsigned int n_bands);

  /** How many ranges that is. */
  unsigned int
  n_frequency_ranges(unsigned int n_bands);

  /** Throw an InputError unless all phonons are physical, and some carry heat. */
  void
  check_phonons(const std::vector<Phonon> &phonons);

  /** The crystal of @p phonons that know their bands. Each band's mode is merged as above. */
  Material
  banded_crystal(std::vector<Phonon> phonons);
} // namespace PhononGSIS::detail
