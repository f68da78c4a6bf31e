#pragma once

#include "transport/kernel/kernel.h"
#include "transport/kernel/pack.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
   * What all shapes of cell share when an angle set visits them. The lanes hold
   * a few modes of a few directions.
   */
  template <int dim, int n, int n_faces, int n_points>
  struct AngleSetVisit
  {
    PHONON_GSIS_INLINE
    AngleSetVisit(const Job          &job,
                  const AngleSetStep &step,
                  const AngleSetFace *faces,
                  const StoredCopy   *copies)
      : job(job)
      , step(step)
      , cell(job.cells[step.cell])
      , faces(faces)
      , copies(copies)
    {
      for (int d = 0; d < dim; ++d)
        s[d] = mode_row(direction_row + d);
    }

    /** 1 in the lanes of the directions in a bit mask, else 0. */
    PHONON_GSIS_INLINE Pack
    lane_mask(const unsigned int members) const
    {
      return load(job.lane_masks + members * lanes);
    }

    /** An idle lane's matrix may be anything; its shift keeps it regular. */
    PHONON_GSIS_INLINE Pack
    shift(const Pack active) const
    {
      return mode_row(extinction_row) + 1e30 * (1 - active);
    }

    /** Call work(members, their inflow faces) for each group of members that enter through the same faces. */
    template <typename Work>
    PHONON_GSIS_INLINE void
    for_each_crossing(const Work &work) const
    {
      for (unsigned int left = step.members; left != 0;)
        {
          const unsigned int leader = __builtin_ctz(left);
          unsigned int       alike = left, inflow_faces = 0;
          for (unsigned int face = 0; face < n_faces; ++face)
            {
              const unsigned int inflow = faces[face].inflow,
                                 enters = inflow >> leader & 1U;
              alike &= inflow ^ (enters - 1);
              inflow_faces |= enters << face;
            }
          left &= ~alike;
          work(alike, inflow_faces);
        }
    }

    PHONON_GSIS_INLINE double *
    buffer(const int face, const int k) const
    {
      return job.wavefront +
             (std::size_t(faces[face].buffer) * n_points + k) * lanes;
    }

    PHONON_GSIS_INLINE const double *
    jumps(const int view, const int face) const
    {
      return sources(view) + (2 * dim + 2) * n + face * n_points;
    }

    PHONON_GSIS_INLINE void
    copy_stored(const bool inflow) const
    {
      for (const StoredCopy *copy = copies; copy != copies + step.n_copies;
           ++copy)
        for (unsigned int m = 0; copy->is_inflow == inflow && m < job.width;
             ++m)
          for (int k = 0; k < n_points; ++k)
            {
              double &stored =
                job.face_fluxes[(std::size_t(copy->stored) * n_points + k) *
                                  job.width +
                                m];
              double &lane =
                buffer(copy->face, k)[copy->member * job.width + m];
              (inflow ? lane : stored) = inflow ? stored : lane;
            }
    }

    /** The sources within the cell. */
    PHONON_GSIS_INLINE void
    set_sources(const int view, Pack *x) const
    {
      const double *const rows = sources(view);
      PHONON_GSIS_UNROLL
      for (int i = 0; i < n; ++i)
        x[i] = -dot<dim>(s, rows + i, n); // -s.grad theta
      if (job.has_normal_scattering)
        {
          for (int d = 0; d < dim; ++d)
            add_scaled<n>(job.is_drift_by_axis ? mode_row(drift_row + d) :
                                                 mode_row(drift_row) * s[d],
                          rows + (dim + d) * n,
                          x);
          add_scaled<n>(mode_row(exchange_row), rows + 2 * dim * n, x);
        }
      if (job.has_heating)
        add_scaled<n>(mode_row(heating_row), rows + (2 * dim + 1) * n, x);
    }

    PHONON_GSIS_INLINE void
    add_moments(const int view, const Pack active, const Pack *x) const
    {
      const Pack weight = active * mode_row(weight_row);
      double *row = job.sums + (cell.first_sum + view * padded) * job.n_fields;
      for (unsigned int m = 0; m < job.n_moments; ++m)
        for (int d = 0; d < (job.is_directional[m] != 0 ? dim : 1);
             ++d, row += padded)
          {
            const Pack factor =
              weight * mode_row(first_moment_row + m) *
              (job.is_directional[m] != 0 ? s[d] : broadcast(1.));
            Pack weighted[n];
            PHONON_GSIS_UNROLL
            for (int i = 0; i < n; ++i)
              weighted[i] = factor * x[i];
            PHONON_GSIS_UNROLL
            for (int j = 0; j < padded; j += lanes)
              store(load(row + j) + lane_sums_from<n>(weighted, j), row + j);
          }
      double *const mode_sums = job.mode_sums + cell.region * lanes;
      store(load(mode_sums) + cell.first_integral * active * x[0], mode_sums);
    }

    const Job                &job;
    const AngleSetStep       &step;
    const Cell               &cell;
    const AngleSetFace *const faces;
    const StoredCopy *const   copies;
    Pack                      s[dim];

  private:
    static constexpr int padded = (n + lanes - 1) / lanes * lanes;

    PHONON_GSIS_INLINE Pack
    mode_row(const unsigned int row) const
    {
      return load(job.modes + cell.region * job.table_size + row * lanes);
    }

    PHONON_GSIS_INLINE const double *
    sources(const int view) const
    {
      return cell.sources + view * ((2 * dim + 2) * n + n_faces * n_points);
    }
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
