#pragma once

#include <phonon_gsis/mesh/mesh.h>

namespace PhononGSIS::detail
{
  /**
   * If the mesh is a box of quadrilaterals or hexahedra, numbered as make_mesh
   * does it: for each axis, the coordinates where its cells meet. Else nothing.
   */
  std::vector<std::vector<double>>
  planes_of_box(const Mesh &mesh);
} // namespace PhononGSIS::detail
