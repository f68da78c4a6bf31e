#pragma once

#include "materials/medium.h"
#include "materials/scales.h"
#include "meshes/regions.h"

namespace PhononGSIS::detail
{
  /** The material that a region was given. */
  const Material &
  material_of(const Problem &problem, const RegionLayout::Region &region);

  /**
   * The material of each region, in SI units, or an InputError if they do not
   * go together. All sheets are referred to the thickness of the first.
   */
  std::vector<Material>
  region_materials(const Problem      &problem,
                   const RegionLayout &layout,
                   Log                &log);

  /** The same in the solver's units and on their directions, with their losses to any substrate. */

  Media
  region_media(const Problem               &problem,
               const RegionLayout          &layout,
               const std::vector<Material> &materials,
               const Scales                &scales,
               unsigned int                 mesh_dimension);
} // namespace PhononGSIS::detail
