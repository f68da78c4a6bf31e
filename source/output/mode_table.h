#pragma once

#include <phonon_gsis/material/material.h>

namespace PhononGSIS::detail
{
  /** The modes with their accumulated conductivity, as `Model = table` reads
   * them. */
  std::string
  mode_table_csv(const Material &material);
} // namespace PhononGSIS::detail
