#pragma once

#include "fe/local_cells.h"

#include <deal.II/grid/tria.h>

namespace PhononGSIS::detail
{
  /** LocalCells with the deal.II objects behind them. */
  template <int dim>
  struct LocalTriangulation : LocalCells
  {
    using LocalCells::LocalCells;

    std::unique_ptr<dealii::Triangulation<dim>> triangulation;

    /** In the order of global_cells. */
    std::vector<typename dealii::Triangulation<dim>::cell_iterator> own_cells;
  };
} // namespace PhononGSIS::detail
