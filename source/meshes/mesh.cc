#include <phonon_gsis/mesh/mesh.h>

#include "meshes/geometry.h"

#include <algorithm>

namespace PhononGSIS
{
  std::array<Vector3, 2>
  Mesh::bounding_box() const
  {
    return detail::bounding_box(vertices);
  }

  double
  Mesh::size() const
  {
    const auto [low, high] = bounding_box();
    return std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]});
  }
} // namespace PhononGSIS
