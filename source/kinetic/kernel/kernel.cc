// Compiled once for each instruction set; see source/CMakeLists.txt.

#include "kinetic/kernel/bundle_solver.h"
#include "kinetic/kernel/cell_solver.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  namespace
  {
    /** The code for one shape of cell and one degree. */
    struct Solvers
    {
      void (*direction)(const Job &, const std::uint32_t *, const Cell &);
      void (*bundle)(const Job &,
                     const BundleStep &,
                     const BundleFace *,
                     const PortCopy *);
      int n_faces;
    };

    template <int dim, int n, int n_faces, int n_points>
    void
    solve_cell(const Job &job, const std::uint32_t *step, const Cell &next)
    {
      CellSolver<dim, n, n_faces, n_points>(job, step, next).run();
    }

    template <int dim, int n, int n_faces, int n_points>
    void
    solve_bundle(const Job        &job,
                 const BundleStep &step,
                 const BundleFace *faces,
                 const PortCopy   *copies)
    {
      BundleSolver<dim, n, n_faces, n_points>(job, step, faces, copies).run();
    }

    template <int dim, int n, int n_faces, int n_points>
    constexpr Solvers
    make()
    {
      if constexpr (n > largest_bundled_cell)
        return {solve_cell<dim, n, n_faces, n_points>, nullptr, n_faces};
      else
        return {solve_cell<dim, n, n_faces, n_points>,
                solve_bundle<dim, n, n_faces, n_points>,
                n_faces};
    }

    /** By dimension, then hypercube or simplex, then degree. */
    constexpr Solvers all_solvers[2][2][4] = {{{make<2, 4, 4, 2>(),
                                                make<2, 9, 4, 3>(),
                                                make<2, 16, 4, 4>(),
                                                make<2, 25, 4, 5>()},
                                               {make<2, 3, 3, 2>(),
                                                make<2, 6, 3, 3>(),
                                                make<2, 10, 3, 4>(),
                                                make<2, 15, 3, 5>()}},
                                              {{make<3, 8, 6, 4>(),
                                                make<3, 27, 6, 9>(),
                                                make<3, 64, 6, 16>(),
                                                make<3, 125, 6, 25>()},
                                               {make<3, 4, 4, 3>(),
                                                make<3, 10, 4, 6>(),
                                                make<3, 20, 4, 12>(),
                                                make<3, 35, 4, 16>()}}};

    const Solvers &
    solvers_for(const Job &job, const std::uint32_t cell)
    {
      return all_solvers[job.dimension - 2][job.cells[cell].is_simplex ? 1 : 0]
                        [job.degree - 1];
    }

    void
    sweep_bundle(const Job &job)
    {
      const BundleFace *faces  = job.bundle_faces;
      const PortCopy   *copies = job.port_copies;
      for (const BundleStep *step = job.bundle_steps;
           step != job.bundle_steps + job.n_steps;
           ++step)
        {
          const Solvers &solvers = solvers_for(job, step->cell);
          solvers.bundle(job, *step, faces, copies);
          faces += solvers.n_faces;
          copies += step->n_copies;
        }
    }
  } // namespace

  void
  sweep(const Job &job)
  {
    if (job.bundle_steps != nullptr)
      return sweep_bundle(job);

    const std::uint32_t *step = job.steps;
    for (std::size_t left = job.n_steps; left > 0;
         --left, step += job.step_size)
      {
        if (left > 2)
          prefetch<sizeof(Cell) / 8, 1>(
            job.cells[step[2 * job.step_size]].axes[0], 0);
        solvers_for(job, step[0])
          .direction(job, step, job.cells[step[left > 1 ? job.step_size : 0]]);
      }
  }
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
