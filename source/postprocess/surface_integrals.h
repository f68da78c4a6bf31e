#pragma once

#include "discretization/grid.h"

namespace PhononGSIS::detail
{
  /** Integrals over the sides of each of a Grid's accounts, on all ranks. */
  struct SurfaceIntegrals
  {
    /** @p flows is the heat that enters each of Grid::accounted. */
    SurfaceIntegrals(const Grid                &grid,
                     const double              *theta,
                     const std::vector<double> &flows);

    std::vector<double> area, heat, theta;

    /** Of the drop that a phonon gains as it enters, where an interface is periodic. */
    std::vector<double> drop;
  };
} // namespace PhononGSIS::detail
