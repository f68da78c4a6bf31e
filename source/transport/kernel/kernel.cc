// Compiled once for each instruction set; see source/CMakeLists.txt.

#include "transport/kernel/angle_set_solver.h"
#include "transport/kernel/cell_solver.h"
#include "transport/kernel/triangle_set_solver.h"
#include "transport/kernel/triangle_solver.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  namespace
  {
    /** The code for one shape of cell and one degree. */
    struct Solvers
    {
      void (*direction)(const Job &,
                        const std::uint32_t *,
                        const std::uint32_t *);
      void (*complex)(const Job &,
                      const std::uint32_t *,
                      const std::uint32_t *);
      void (*angle_set)(const Job &,
                        const AngleSetStep &,
                        const AngleSetFace *,
                        const StoredCopy *);
    };

    template <typename Solver>
    void
    solve_cell(const Job           &job,
               const std::uint32_t *step,
               const std::uint32_t *later_step)
    {
      Solver(job, step, later_step).run();
    }

    template <typename Solver>
    void
    solve_set(const Job          &job,
              const AngleSetStep &step,
              const AngleSetFace *faces,
              const StoredCopy   *copies)
    {
      Solver(job, step, faces, copies).run();
    }

    template <int dim, int n, int n_faces, int n_points>
    constexpr Solvers
    dense()
    {
      using Solver    = CellSolver<dim, n, n_faces, n_points>;
      Solvers solvers = {
        solve_cell<Solver>, solve_cell<ComplexSolver<Solver>>, nullptr};
      if constexpr (n <= largest_cell_for_sets)
        solvers.angle_set =
          solve_set<AngleSetSolver<dim, n, n_faces, n_points>>;
      return solvers;
    }

    template <int degree>
    constexpr Solvers
    triangle()
    {
      return {solve_cell<TriangleSolver<degree>>,
              solve_cell<ComplexSolver<TriangleSolver<degree>>>,
              solve_set<TriangleSetSolver<degree>>};
    }

    /** By dimension, then hypercube or simplex, then degree. */
    constexpr Solvers all_solvers[2][2][4] = {
      {{dense<2, 4, 4, 2>(),
        dense<2, 9, 4, 3>(),
        dense<2, 16, 4, 4>(),
        dense<2, 25, 4, 5>()},
       {triangle<1>(), triangle<2>(), triangle<3>(), triangle<4>()}},
      {{dense<3, 8, 6, 4>(),
        dense<3, 27, 6, 9>(),
        dense<3, 64, 6, 16>(),
        dense<3, 125, 6, 25>()},
       {dense<3, 4, 4, 3>(),
        dense<3, 10, 4, 6>(),
        dense<3, 20, 4, 12>(),
        dense<3, 35, 4, 16>()}}};

    const Solvers &
    solvers_for(const Job &job, const std::uint32_t cell)
    {
      return all_solvers[job.dimension - 2][job.cells[cell].is_simplex ? 1 : 0]
                        [job.degree - 1];
    }

    void
    sweep_set(const Job &job)
    {
      const AngleSetFace *faces  = job.set_faces;
      const StoredCopy   *copies = job.stored_copies;
      for (const AngleSetStep *step = job.set_steps;
           step != job.set_steps + job.n_steps;
           ++step)
        {
          solvers_for(job, step->cell).angle_set(job, *step, faces, copies);
          faces += job.cells[step->cell].n_faces;
          copies += step->n_copies;
        }
    }
  } // namespace

  void
  sweep(const Job &job)
  {
    if (job.set_steps != nullptr)
      return sweep_set(job);

    const std::uint32_t *step = job.steps;
    for (std::size_t left = job.n_steps; left > 0;
         --left, step += job.step_size)
      {
        // A cell says where its data are, so it is fetched before them.
        const auto ahead = [&](const std::size_t n) {
          return left > n ? step + n * job.step_size : step;
        };
        prefetch<sizeof(Cell) / 8, 1>(
          reinterpret_cast<const double *>(job.cells + ahead(4)[0]), 0);
        const Solvers &solvers = solvers_for(job, step[0]);
        (job.imaginary != nullptr ? solvers.complex :
                                    solvers.direction)(job, step, ahead(2));
      }
  }
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
