// Compiled once for each instruction set; see source/CMakeLists.txt.

#include "kinetic/kernel/cell_solver.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  namespace
  {
    using SolveCell = void (*)(const Job &, const std::uint32_t *);

    template <int dim, int n, int n_faces, int n_points>
    void
    solve_cell(const Job &job, const std::uint32_t *step)
    {
      CellSolver<dim, n, n_faces, n_points>(job, step).run();
    }

    /** By dimension, then hypercube or simplex, then degree. */
    constexpr SolveCell solvers[2][2][4] = {{{solve_cell<2, 4, 4, 2>,
                                              solve_cell<2, 9, 4, 3>,
                                              solve_cell<2, 16, 4, 4>,
                                              solve_cell<2, 25, 4, 5>},
                                             {solve_cell<2, 3, 3, 2>,
                                              solve_cell<2, 6, 3, 3>,
                                              solve_cell<2, 10, 3, 4>,
                                              solve_cell<2, 15, 3, 5>}},
                                            {{solve_cell<3, 8, 6, 4>,
                                              solve_cell<3, 27, 6, 9>,
                                              solve_cell<3, 64, 6, 16>,
                                              solve_cell<3, 125, 6, 25>},
                                             {solve_cell<3, 4, 4, 3>,
                                              solve_cell<3, 10, 4, 6>,
                                              solve_cell<3, 20, 4, 12>,
                                              solve_cell<3, 35, 4, 16>}}};
  } // namespace

  void
  sweep(const Job &job)
  {
    const std::uint32_t *step = job.steps;
    for (std::size_t i = 0; i < job.n_steps; ++i, step += job.step_size)
      solvers[job.dimension - 2][job.cells[step[0]].is_simplex ? 1 : 0]
             [job.degree - 1](job, step);
  }
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
