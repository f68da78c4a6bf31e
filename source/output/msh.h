#pragma once

#include <phonon_gsis/mesh/mesh.h>

namespace PhononGSIS::detail
{
  /** A mesh in Gmsh's format 2.2, in metres. Groups keep their names, and their numbers if those are positive. */
  std::string
  msh_text(const Mesh &mesh);
} // namespace PhononGSIS::detail
