#pragma once

#include <phonon_gsis/mesh/mesh.h>

namespace PhononGSIS::detail
{
  /**
   * Throw an InputError if a cell is degenerate, or if cells overlap or do not
   * conform. deal.II's Release library accepts such meshes in silence.
   */
  void
  check_mesh(const Mesh &mesh);
} // namespace PhononGSIS::detail
