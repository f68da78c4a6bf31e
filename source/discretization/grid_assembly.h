#pragma once

#include "discretization/discretization.h"
#include "discretization/grid.h"

namespace PhononGSIS::detail
{
  /** All ranks of the discretization must call this together. */
  template <int dim>
  Grid
  assemble_grid(const Discretization<dim> &discretization,
                const std::vector<Patch>  &patches,
                const RegionLayout        &layout);
} // namespace PhononGSIS::detail
