#pragma once

#include "transport/kernel/kernel.h"
#include "transport/kernel/pack.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
 * The part of an upwind operator that concerns the faces, from the cell's
 * table of traces; see CellSolver. @p Real is double for one direction, and
 * Pack for an angle set.
 */
  template <int dim, int size, int faces, int points, typename Real>
  class TabulatedFaces
  {
  public:
    static constexpr int dimension = dim, n = size, n_faces = faces,
                         n_points = points;

    PHONON_GSIS_INLINE
    TabulatedFaces(const Job &job, const Cell &cell, const Real *s)
      : job(job)
      , cell(cell)
      , s(s)
    {}

    PHONON_GSIS_INLINE void
    enter(const int face, const Real share)
    {
      inflow_faces |= 1U << face;
      const Real factor = -share * cell.trace_factor;
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        weights[face][k] =
          factor * dot<dim>(s, cell.area_normals + 3 * (face * n_points + k));
    }

    template <typename Read>
    PHONON_GSIS_INLINE void
    lift(const int face, const Read &read, Pack *x) const
    {
      const double *const psi = traces(face);
      in_chunks<n>([&](const int first, const auto chunk) PHONON_GSIS_LAMBDA {
        Pack sums[chunk.size];
        copy<chunk.size>(x + first, sums);
#pragma GCC unroll 6
        for (int k = 0; k < n_points; ++k)
          add_scaled<chunk.size>(
            weights[face][k] * read(k), psi + k * n + first, sums);
        copy<chunk.size>(sums, x + first);
      });
    }

    template <typename Write>
    PHONON_GSIS_INLINE void
    trace(const int face, const Pack *x, const Write &write) const
    {
      const double *const psi = traces(face);
      in_chunks<n_points>([&](const int first, const auto chunk)
                            PHONON_GSIS_LAMBDA {
                              Pack sums[chunk.size] = {};
#pragma GCC unroll 10
                              for (int i = 0; i < n; ++i)
                                {
                                  PHONON_GSIS_UNROLL
                                  for (int k = 0; k < chunk.size; ++k)
                                    sums[k] += psi[(first + k) * n + i] * x[i];
                                }
                              PHONON_GSIS_UNROLL
                              for (int k = 0; k < chunk.size; ++k)
                                write(first + k, cell.trace_factor * sums[k]);
                            });
    }

  protected:
    /** The psi at a face's points, but for Cell::trace_factor. */
    PHONON_GSIS_INLINE const double *
    traces(const int face) const
    {
      return cell.table + (dim * n + face * n_points) * n;
    }

    const Job        &job;
    const Cell       &cell;
    const Real *const s;

    /** As bits; and at their points, |s.n| dS times Cell::trace_factor. */
    unsigned int inflow_faces = 0;
    Real         weights[most_faces<dim, n_faces>][n_points];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
