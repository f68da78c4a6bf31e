#pragma once

#include <phonon_gsis/material/crystal.h>

#include <optional>

namespace PhononGSIS::detail
{
  /** A mode with its part in the bulk conductivity, in W/(m K). For a crystal that is the mean over directions. */
  struct BulkMode
  {
    Mode   mode;
    double kappa;

    /** The parts of this mode and of all with shorter free paths. */
    double accumulated_kappa;

    /** If the material has phonons, the mode is one of them, with its band's branch and range of frequency. */
    std::optional<Phonon> phonon = {};
  };

  /** The modes in order of their free paths. */
  std::vector<BulkMode>
  accumulate_conductivity(const Material &material);
} // namespace PhononGSIS::detail
