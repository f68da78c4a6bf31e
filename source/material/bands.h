#pragma once

#include <phonon_gsis/material/material.h>

namespace PhononGSIS::detail
{
  /**
   * Merge modes of like free path into at most @p n_bands. The heat capacity,
   * the ballistic conductance and both parts of the bulk conductivity stay as
   * they are. Modes must scatter; those that do not move join the first band.
   */
  std::vector<Mode>
  merge_into_bands(std::vector<Mode> modes, unsigned int n_bands);
} // namespace PhononGSIS::detail
