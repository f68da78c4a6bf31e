// This file and those in shapes/ are compiled once for each instruction set; see
// source/CMakeLists.txt.

#include "transport/kernel/solvers.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  namespace
  {
    const Solvers &
    solvers_for(const Job &job, const std::uint32_t cell)
    {
      const CellShape shape = job.cells[cell].shape;
      return (shape == CellShape::triangle ?
                triangles :
              shape == CellShape::tetrahedron ?
                tetrahedra :
              shape == CellShape::parallelepiped ?
                parallelepipeds[job.dimension - 2] :
                distorted_cells[job.dimension - 2])[job.degree - 1];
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
