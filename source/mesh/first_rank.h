#pragma once

#include <phonon_gsis/mesh/mesh.h>

#include <functional>

namespace PhononGSIS::detail
{
  /** Only the first rank calls @p make and has the mesh. The others get its
   * frame_of. */
  Mesh
  make_on_first_rank(const std::function<Mesh()> &make);

  /** make_mesh on this rank alone. */
  Mesh
  read_mesh(const MeshFile &file, Log &log);
} // namespace PhononGSIS::detail
