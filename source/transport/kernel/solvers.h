#pragma once

#include "transport/kernel/angle_set_solver.h"
#include "transport/kernel/cell_solver.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /** The code for one shape of cell and one degree. */
  struct Solvers
  {
    void (*direction)(const Job &,
                      const std::uint32_t *,
                      const std::uint32_t *);
    void (*complex)(const Job &, const std::uint32_t *, const std::uint32_t *);
    void (*angle_set)(const Job &,
                      const AngleSetStep &,
                      const AngleSetFace *,
                      const StoredCopy *);
  };

  /** By dimension where there are two, and then by degree. Each has a file in shapes/. */
  extern const Solvers triangles[4], tetrahedra[4], parallelepipeds[2][4],
    distorted_cells[2][4];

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

  template <typename Solver, typename SetSolver>
  constexpr Solvers solvers_of = {solve_cell<Solver>,
                                  solve_cell<ComplexSolver<Solver>>,
                                  solve_set<SetSolver>};
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
