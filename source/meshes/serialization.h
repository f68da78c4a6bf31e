#pragma once

#include "meshes/patches.h"
#include "meshes/regions.h"
#include "support/serialization.h"

// Meshes as bytes, for another rank or from a child process.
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
  serialize(Archive &archive, Mesh::Region &region, unsigned int /*version*/)
  {
    archive &region.name &region.number &region.cells;
  }

  template <typename Archive>
  void
  serialize(Archive &archive, Mesh &mesh, unsigned int /*version*/)
  {
    archive &mesh.dimension &mesh.vertices &mesh.cells &mesh.boundaries &mesh
      .regions &mesh.bulges;
  }
} // namespace PhononGSIS

namespace PhononGSIS::detail
{
  template <typename Archive>
  void
  serialize(Archive &archive, Patch &patch, unsigned int /*version*/)
  {
    archive &patch.name &patch.boundary_id &patch.drop;
    serialize_optional(archive, patch.partner);
  }

  template <typename Archive>
  void
  serialize(Archive              &archive,
            RegionLayout::Region &region,
            unsigned int /*version*/)
  {
    archive &region.name &region.material_id &region.given;
  }

  template <typename Archive>
  void
  serialize(Archive                 &archive,
            RegionLayout::Interface &interface,
            unsigned int /*version*/)
  {
    archive &interface.regions &interface.given &interface.is_transparent;
  }

  template <typename Archive>
  void
  serialize(Archive &archive, RegionLayout &layout, unsigned int /*version*/)
  {
    archive &layout.regions &layout.interfaces;
  }
} // namespace PhononGSIS::detail
