#pragma once

#include "transport/kernel/angle_set_visit.h"
#include "transport/kernel/elimination.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
   * One cell of any shape and one angle set: the equations of CellSolver, but
   * each lane has a direction of its own, and so its own matrix.
   */
  template <int dim, int n, int n_faces, int n_points>
  class AngleSetSolver
  {
  public:
    PHONON_GSIS_INLINE
    AngleSetSolver(const Job          &job,
                   const AngleSetStep &step,
                   const AngleSetFace *faces,
                   const StoredCopy   *copies)
      : visit(job, step, faces, copies)
    {}

    PHONON_GSIS_INLINE void
    run()
    {
      visit.copy_stored(true);
      assemble_interior();
      visit.set_sources(0, x);
      for (int face = 0; face < visit.cell.n_faces; ++face)
        if (visit.faces[face].inflow != 0)
          assemble_inflow(face);

      const Pack active = visit.lane_mask(visit.step.members),
                 shift  = visit.shift(active);
      auto &upper       = *reinterpret_cast<UpperRows<n> *>(visit.job.factors);
      eliminate<n, n>(matrix[0], 1, &shift, x, &upper, [](int /*row*/) {});
      substitute_back(upper, x);

      for (int face = 0; face < visit.cell.n_faces; ++face)
        if (visit.faces[face].outflow != 0)
          write_outflow(face);
      visit.copy_stored(false);
      visit.add_moments(0, active, x);
    }

  private:
    using Visit = AngleSetVisit<dim, n, n_faces, n_points>;

    PHONON_GSIS_INLINE const double *
    trace(const int face, const int k) const
    {
      return visit.cell.table + (dim * n + face * n_points + k) * n;
    }

    PHONON_GSIS_INLINE void
    assemble_interior()
    {
      Pack mapped[dim];
      for (int e = 0; e < dim; ++e)
        mapped[e] = Visit::along(visit.s, &visit.cell.axes[0][e], 3);
      for (int i = 0; i < n; ++i)
        {
          PHONON_GSIS_UNROLL
          for (int j = 0; j < n; ++j)
            matrix[i][j] = Visit::along(mapped,
                                        visit.cell.table + i * n + j,
                                        n * n); // (psi_i, s.grad psi_j)
        }
    }

    PHONON_GSIS_INLINE void
    assemble_inflow(const int face)
    {
      const Cell &cell = visit.cell;
      const Pack  entering =
        cell.trace_factor * visit.lane_mask(visit.faces[face].inflow);
      const double *const psi = trace(face, 0);
      Pack                flux[n_points], inflow[n_points];
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        {
          flux[k] = -entering *
                    Visit::along(visit.s,
                                 cell.area_normals + 3 * (face * n_points + k),
                                 1); // |s.n| dS
          inflow[k] =
            flux[k] * (load(visit.buffer(face, k)) + visit.jumps(0, face)[k]);
          flux[k] *= cell.trace_factor;
        }

      for (int i = 0; i < n; ++i)
        {
          forget_memory();
          Pack lift[n_points];
          PHONON_GSIS_UNROLL
          for (int k = 0; k < n_points; ++k)
            {
              lift[k] = flux[k] * psi[k * n + i];
              x[i] += inflow[k] * psi[k * n + i];
            }
#pragma GCC unroll 10
          for (int j = 0; j < n; ++j)
            {
              Pack sum = matrix[i][j];
              PHONON_GSIS_UNROLL
              for (int k = 0; k < n_points; ++k)
                sum += lift[k] * psi[k * n + j]; // <psi_i |s.n|, psi_j>
              matrix[i][j] = sum;
            }
        }
    }

    PHONON_GSIS_INLINE void
    write_outflow(const int face) const
    {
      const Pack leaving = visit.lane_mask(visit.faces[face].outflow);
#pragma GCC unroll 6
      for (int k = 0; k < n_points; ++k)
        store_where(leaving,
                    visit.cell.trace_factor * combination<n>(trace(face, k), x),
                    visit.buffer(face, k));
    }

    const Visit visit;
    Pack        matrix[n][n];
    Pack        x[n];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
