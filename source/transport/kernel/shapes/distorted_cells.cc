#include "transport/kernel/hessenberg_cell.h"
#include "transport/kernel/solvers.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  template <int dim, int degree>
  constexpr Solvers
  distorted()
  {
    constexpr int m = degree + 1, n_points = dim == 2 ? m : m * m,
                  n  = m * n_points;
    using Eliminated = CellSolver<DenseCell<dim, n, n_points, double>>;
    using Reduced    = CellSolver<HessenbergCell<dim, n, n_points>>;
    using Set        = AngleSetSolver<DenseCell<dim, n, n_points, Pack>>;

    if constexpr (n <= 16)
      return solvers_of<Eliminated, Set>;
    else if constexpr (n <= largest_dense_cell_for_sets)
      return solvers_of<Reduced, Set>;
    else
      return {solve_cell<Reduced>, solve_cell<ComplexSolver<Reduced>>, nullptr};
  }

  const Solvers distorted_cells[2][4] = {{distorted<2, 1>(),
                                          distorted<2, 2>(),
                                          distorted<2, 3>(),
                                          distorted<2, 4>()},
                                         {distorted<3, 1>(),
                                          distorted<3, 2>(),
                                          distorted<3, 3>(),
                                          distorted<3, 4>()}};
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
