#pragma once

#include <phonon_gsis/material/material.h>

namespace PhononGSIS::detail
{
  /** A mode with its part in the bulk conductivity, in W/(m K). */
  struct BulkMode
  {
    Mode   mode;
    double kappa;

    /** The parts of this mode and of all with shorter free paths. */
    double accumulated_kappa;
  };

  /** The modes in order of their free paths. */
  std::vector<BulkMode>
  accumulate_conductivity(const Material &material);
} // namespace PhononGSIS::detail
