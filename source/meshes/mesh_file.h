#pragma once

#include <phonon_gsis/mesh/mesh.h>

#include "support/cache.h"

namespace PhononGSIS::detail
{
  /** make_mesh on this rank alone. */
  Mesh
  read_mesh(const MeshFile &file, Log &log, const Cache &cache);

  /**
   * Only the first of the @p ranks calls @p make, and has the mesh. The others
   * get the corners of the box around it, and the boundaries' names.
   */
  Mesh
  make_on_first_rank(const Communicator          &ranks,
                     const std::function<Mesh()> &make);
} // namespace PhononGSIS::detail
