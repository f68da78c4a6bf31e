#pragma once

#include "transport/kernel/kernel.h"
#include "transport/kernel/pack.h"
#include "transport/schedule/route.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  inline void
  keep_solution(const Job &job, const Cell &cell, const int n)
  {
    std::size_t place = cell.first_kept;
    for (int i = 0; i < n; ++i)
      for (unsigned int m = 0; m < cell.n_modes; ++m, ++place)
        job.kept[place] =
          (job.base != nullptr ? job.base[place] : 0) +
          job.kept_share *
            job.solutions[(m / lanes * n + i) * lanes + m % lanes];
  }

  /**
   * What all shapes of cell share when one direction visits them: where the
   * faces' values are, the sources, and the moments.
   *
   * What is the same for all modes is worked out once, with the lanes along the
   * @p n coefficients. Then the lanes turn to the modes, a pack at a time.
   */
  template <int dim, int n, int n_faces, int n_points>
  struct CellVisit
  {
    static constexpr int padded = (n + lanes - 1) / lanes * lanes;

    /** A cell's data come in one @p view, or for a triangle in three. */
    PHONON_GSIS_INLINE
    CellVisit(const Job &job, const std::uint32_t *step, const int view)
      : job(job)
      , cell(job.cells[step[0]])
      , routes(step + 1)
      , stride(job.mode_stride)
      , n_modes(cell.n_modes)
      , modes(job.modes + cell.region * job.table_size)
      , sources(sources_of(cell, view))
      , sums(sums_of(cell, view))
    {
      for (int j = 0; j < padded; j += lanes)
        {
          store(-along(s, sources + j, n), shared_source + j); // -s.grad theta
          store(along(s, sources + dim * n + j, n), s_drift + j); // s.U
        }
    }

    PHONON_GSIS_INLINE const double *
    sources_of(const Cell &any, const int view) const
    {
      return any.sources + view * n_sources;
    }

    PHONON_GSIS_INLINE double *
    sums_of(const Cell &any, const int view) const
    {
      return job.sums + (any.first_sum + view * padded) * job.n_fields;
    }

    /** s_x row + s_y (row + distance) + ..., for one pack of the row. */
    static PHONON_GSIS_INLINE Pack
    along(const double *s, const double *row, const int distance)
    {
      Pack sum = s[0] * load(row);
      for (int d = 1; d < dim; ++d)
        sum += s[d] * load(row + d * distance);
      return sum;
    }

    PHONON_GSIS_INLINE const double *
    jumps(const int face) const
    {
      return sources + (2 * dim + 2) * n + face * n_points;
    }

    PHONON_GSIS_INLINE Pack
    mode_row(const unsigned int row, const unsigned int first) const
    {
      return load(modes + row * stride + first);
    }

    /**
     * A row of modes for each point. A face that nothing crosses gets a scratch
     * buffer.
     */
    PHONON_GSIS_INLINE double *
    buffer(const int face) const
    {
      if ((routes[face] & Route::stored) != 0 || routes[face] == Route::none)
        return job.face_buffers + face * n_points * stride;
      return job.wavefront + std::size_t(routes[face] >> Route::index_shift) *
                               n_points * stride;
    }

    PHONON_GSIS_INLINE void
    load_inflow(const int face) const
    {
      if ((routes[face] & Route::stored) != 0)
        copy_rows(stored(face), job.width, buffer(face), stride);
    }

    PHONON_GSIS_INLINE void
    store_outflow(const int face) const
    {
      if ((routes[face] & Route::stored) != 0)
        copy_rows(buffer(face), stride, stored(face), job.width);
    }

    /** The sources within the cell, for the pack of modes from @p first. */
    PHONON_GSIS_INLINE void
    set_sources(const unsigned int first, Pack *x) const
    {
      in_chunks<n>([&](const int start, const auto chunk) PHONON_GSIS_LAMBDA {
        set_sources<chunk.size>(first, start, x + start);
      });
    }

    PHONON_GSIS_INLINE void
    store_solution(const unsigned int first, const Pack *x) const
    {
      PHONON_GSIS_UNROLL
      for (int i = 0; i < n; ++i)
        store(x[i], job.solutions + first * n + i * lanes);
    }

    /** From Job::solutions, which it also keeps if the job asks for that. */
    PHONON_GSIS_INLINE void
    add_moments() const
    {
      if (job.kept != nullptr)
        keep_solution(job, cell, n);

      double *row = sums;
      for (unsigned int m = 0; m < job.n_moments; ++m)
        {
          const int n_components = job.is_directional[m] != 0 ? dim : 1;
          in_chunks<n>(
            [&](const int start, const auto chunk) PHONON_GSIS_LAMBDA {
              add_moment<chunk.size>(m, n_components, start, row + start);
            });
          row += n_components * padded;
        }

      double *const mode_sums = job.mode_sums + cell.region * stride;

      for (unsigned int first = 0; first < n_modes; first += lanes)
        store(load(mode_sums + first) +
                cell.first_integral * load(job.solutions + first * n),
              mode_sums + first);
    }

    /**
     * On an unstructured mesh, each cell's data come from a distant cache. They
     * are fetched in parts, since many requests at once would stall.
     */
    template <int n_parts>
    PHONON_GSIS_INLINE void
    prefetch_cell(const Cell &later, const int view, const int part) const
    {
      prefetch<n_sources, n_parts>(sources_of(later, view), n_parts - 1 - part);
      prefetch<(dim + 2) * padded, n_parts>(sums_of(later, view), part);
    }

    /** Face fluxes come from afar too, and often from another thread. */
    PHONON_GSIS_INLINE void
    prefetch_stored(const std::uint32_t *step) const
    {
      const std::size_t size = n_points * job.width;
      for (unsigned int face = 1; face < job.step_size; ++face)
        if ((step[face] & Route::stored) != 0)
          for (std::size_t i = 0; i < size; i += 8)
            __builtin_prefetch(job.face_fluxes +
                                 (step[face] >> Route::index_shift) * size + i,
                               1);
    }

    const Job                 &job;
    const Cell                &cell;
    const std::uint32_t *const routes;
    const std::size_t          stride;
    const unsigned int         n_modes;
    const double *const        modes;
    const double *const        sources;
    double *const              sums;
    const double               s[3]   = {modes[direction_row * stride],
                                         modes[(direction_row + 1) * stride],
                                         modes[(direction_row + 2) * stride]};
    const double               weight = modes[weight_row * stride];

    alignas(Pack) double shared_source[padded];

  private:
    static constexpr int n_sources = (2 * dim + 2) * n + n_faces * n_points;

    /** These two take @p size coefficients from @p start. */
    template <int size>
    PHONON_GSIS_INLINE void
    set_sources(const unsigned int first, const int start, Pack *result) const
    {
      const double *const rows = sources + start;
      Pack                x[size];
      PHONON_GSIS_UNROLL
      for (int i = 0; i < size; ++i)
        x[i] = broadcast(shared_source[start + i]);
      if (job.has_normal_scattering)
        {
          if (job.is_drift_by_axis)
            for (int d = 0; d < dim; ++d)
              add_scaled<size>(
                mode_row(drift_row + d, first), rows + (dim + d) * n, x);
          else
            add_scaled<size>(mode_row(drift_row, first), s_drift + start, x);
          add_scaled<size>(
            mode_row(exchange_row, first), rows + 2 * dim * n, x);
        }
      if (job.has_heating)
        add_scaled<size>(
          mode_row(heating_row, first), rows + (2 * dim + 1) * n, x);
      if (job.earlier != nullptr)
        {
          const Pack factor = job.rate * mode_row(slowness_row, first);
          PHONON_GSIS_UNROLL
          for (int i = 0; i < size; ++i)
            x[i] += factor * load(job.earlier + cell.first_kept +
                                  (start + i) * n_modes + first);
        }
      copy<size>(x, result);
    }

    template <int size>
    PHONON_GSIS_INLINE void
    add_moment(const unsigned int moment,
               const int          n_components,
               const int          start,
               double            *row) const
    {
      Pack weighted[size] = {};
      for (unsigned int first = 0; first < n_modes; first += lanes)
        {
          const Pack weights = mode_row(first_moment_row + moment, first);
          PHONON_GSIS_UNROLL
          for (int i = 0; i < size; ++i)
            weighted[i] +=
              weights * load(job.solutions + first * n + (start + i) * lanes);
        }

      PHONON_GSIS_UNROLL
      for (int j = 0; j < size; j += lanes)
        {
          const Pack total = weight * lane_sums_from<size>(weighted, j);
          for (int d = 0; d < n_components; ++d)
            store(load(row + d * padded + j) +
                    (n_components > 1 ? s[d] : 1.) * total,
                  row + d * padded + j);
        }
    }

    PHONON_GSIS_INLINE double *
    stored(const int face) const
    {
      return job.face_fluxes + std::size_t(routes[face] >> Route::index_shift) *
                                 n_points * job.width;
    }

    PHONON_GSIS_INLINE void
    copy_rows(const double     *from,
              const std::size_t from_stride,
              double           *to,
              const std::size_t to_stride) const
    {
      if (from_stride == to_stride)
        __builtin_memcpy(to, from, n_points * stride * sizeof(double));
      else
        for (int k = 0; k < n_points; ++k)
          __builtin_memcpy(to + k * to_stride,
                           from + k * from_stride,
                           job.width * sizeof(double));
    }

    alignas(Pack) double s_drift[padded];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
