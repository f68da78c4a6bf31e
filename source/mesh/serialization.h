#pragma once

#include "base/serialization.h"
#include "mesh/outline.h"
#include "mesh/subdomain.h"

// What the first rank sends to the others.
namespace PhononGSIS
{
  template <typename Archive>
  void
  serialize(Archive        &archive,
            Mesh::Boundary &boundary,
            unsigned int /*version*/)
  {
    archive &boundary.name &boundary.faces;
    detail::serialize_optional(archive, boundary.number);
  }

  template <typename Archive>
  void
  serialize(Archive &archive, Mesh &mesh, unsigned int /*version*/)
  {
    archive &mesh.dimension &mesh.vertices &mesh.cells &mesh.boundaries;
  }
} // namespace PhononGSIS

namespace PhononGSIS::detail
{
  template <typename Archive>
  void
  serialize(Archive &archive, MeshOutline &outline, unsigned int /*version*/)
  {
    archive &outline.frame &outline.n_cells &outline.n_simplices &outline
      .n_shapes &outline.n_faces &outline.planes;
  }

  template <typename Archive>
  void
  serialize(Archive &archive, Patch &patch, unsigned int /*version*/)
  {
    archive &patch.name &patch.entry &patch.translation &patch.drop &patch
      .mean_gradient;
    serialize_optional(archive, patch.partner);
  }

  template <typename Archive>
  void
  serialize(Archive &archive, Subdomain &subdomain, unsigned int /*version*/)
  {
    archive &subdomain.mesh &subdomain.global_cells &subdomain
      .ghost_cells &subdomain.ghost_owners &subdomain.faces &subdomain
      .patches &subdomain.parts &subdomain.first_cells &subdomain.shared_faces;
  }
} // namespace PhononGSIS::detail
