#pragma once

#include "kinetic/kernel/elimination.h"
#include "kinetic/kernel/kernel.h"
#include "kinetic/link.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
   * One cell and direction, for all modes: (A + I/l) g = sources + lift
   * g_upwind.
   *
   * What the modes share is worked out once, with the lanes along the @p n
   * coefficients. Then the lanes turn to the modes, a pack of them at a time.
   */
  template <int dim, int n, int n_faces, int n_points>
  class CellSolver
  {
  public:
    PHONON_GSIS_INLINE
    CellSolver(const Job &job, const std::uint32_t *step, const Cell &next)
      : job(job)
      , cell(job.cells[step[0]])
      , next(next)
      , links(step + 1)
      , stride(job.mode_stride)
    {}

    PHONON_GSIS_INLINE void
    run()
    {
      assemble_interior();
      for (int face = 0; face < n_faces; ++face)
        if ((links[face] & Link::inflow) != 0)
          assemble_inflow(face);
        else if ((links[face] & Link::outflow) != 0)
          outflows[n_outflows++] = {face, slot(face)};

      const int n_mode_packs = stride / lanes;
      for (int first = 0; first < n_mode_packs; first += batch)
        solve_packs(
          first, n_mode_packs - first < batch ? n_mode_packs - first : batch);

      for (int f = 0; f < n_outflows; ++f)
        if ((links[outflows[f].face] & Link::port) != 0)
          copy_rows(
            outflows[f].values, stride, port(outflows[f].face), job.n_modes);
      add_moments();
    }

  private:
    static constexpr int n_packs = (n + lanes - 1) / lanes;
    static constexpr int padded  = n_packs * lanes;

    /** As many packs are solved together as keep their triangles in the fastest
     * cache. */
    static constexpr int batch = n <= 16                ? most_packs_at_once :
                                 n <= longest_short_row ? 2 :
                                                          1;

    struct FaceValues
    {
      int     face;
      double *values;
    };

    PHONON_GSIS_INLINE const double *
    trace(const int face, const int k) const
    {
      return cell.table + (dim * n + face * n_points + k) * n;
    }

    PHONON_GSIS_INLINE double *
    port(const int face) const
    {
      return job.ports + std::size_t(links[face] >> Link::index_shift) *
                           n_points * job.n_modes;
    }

    PHONON_GSIS_INLINE double *
    slot(const int face) const
    {
      if ((links[face] & Link::port) != 0)
        return job.port_slots + face * n_points * stride;
      return job.front +
             std::size_t(links[face] >> Link::index_shift) * n_points * stride;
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
                           job.n_modes * sizeof(double));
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

    PHONON_GSIS_INLINE void
    assemble_interior()
    {
      double mapped[dim] = {};
      for (int d = 0; d < dim; ++d)
        for (int e = 0; e < dim; ++e)
          mapped[e] += s[d] * cell.axes[d][e];
#pragma GCC unroll 16
      for (int i = 0; i < n; ++i)
#pragma GCC unroll 4
        for (int j = 0; j < padded; j += lanes)
          store(along(mapped, cell.table + i * n + j, n * n),
                &matrix[i][j]); // (psi_i, s.grad psi_j)
      for (int j = 0; j < padded; j += lanes)
        {
          store(-along(s, cell.sources + j, n),
                shared_source + j); // -s.grad theta
          store(along(s, cell.sources + dim * n + j, n), s_drift + j); // s.U
        }
    }

    PHONON_GSIS_INLINE void
    assemble_inflow(const int face)
    {
      double(*const lift)[padded] = lifts[n_inflows];
      inflows[n_inflows++]        = {face, slot(face)};
      if ((links[face] & Link::port) != 0)
        copy_rows(port(face), job.n_modes, slot(face), stride);

      const double *const jumps =
        cell.sources + (2 * dim + 2) * n + face * n_points;
#pragma GCC unroll 5
      for (int k = 0; k < n_points; ++k)
        {
          double flux = 0; // |s.n| dS
          for (int d = 0; d < dim; ++d)
            flux -= s[d] * cell.area_normals[3 * (face * n_points + k) + d];
#pragma GCC unroll 4
          for (int j = 0; j < padded; j += lanes)
            {
              const Pack lifted = flux * cell.trace_factor *
                                  load(trace(face, k) + j); // psi_j |s.n| dS
              store(lifted, &lift[k][j]);
              store(load(shared_source + j) + jumps[k] * lifted,
                    shared_source + j);
            }
        }

      for (int j = 0; j < padded; j += lanes)
        {
          Pack psi[n_points];
          PHONON_GSIS_UNROLL
          for (int k = 0; k < n_points; ++k)
            psi[k] = cell.trace_factor * load(trace(face, k) + j);
#pragma GCC unroll 16
          for (int i = 0; i < n; ++i)
            {
              Pack sum = load(&matrix[i][j]);
              PHONON_GSIS_UNROLL
              for (int k = 0; k < n_points; ++k)
                sum += lift[k][i] * psi[k]; // <psi_i |s.n|, psi_j>
              store(sum, &matrix[i][j]);
            }
        }
    }

    PHONON_GSIS_INLINE Pack
    mode_row(const unsigned int row, const unsigned int first) const
    {
      return load(job.modes + row * stride + first);
    }

    /** x += factor * coefficients. */
    static PHONON_GSIS_INLINE void
    add(const Pack factor, const double *coefficients, Pack *x)
    {
      PHONON_GSIS_UNROLL
      for (int i = 0; i < n; ++i)
        x[i] += factor * coefficients[i];
    }

    PHONON_GSIS_INLINE void
    solve_packs(const int first, const int count)
    {
      Pack *const solutions =
        reinterpret_cast<Pack *>(job.solutions) + first * n;
      auto *const uppers = reinterpret_cast<Triangle<n> *>(job.factors);
      for (int p = 0; p < count; ++p)
        assemble_right_hand_side((first + p) * lanes, solutions + p * n);
      eliminate<n, padded>(
        matrix[0],
        count,
        reinterpret_cast<const Pack *>(job.modes + extinction_row * stride) +
          first,
        solutions,
        uppers,
        [&](const int row)
          __attribute__((always_inline)) { prefetch_next_cell(row); });

      for (int p = 0; p < count; ++p)
        {
          forget_memory();
          Pack x[n];
          substitute_back(uppers[p], x);
          PHONON_GSIS_UNROLL
          for (int i = 0; i < n; ++i)
            solutions[p * n + i] = x[i];
          for (int f = 0; f < n_outflows; ++f)
            write_outflow(outflows[f], (first + p) * lanes, x);
        }
    }

    /**
     * On an unstructured mesh, each cell's data come from a distant cache. They
     * are fetched in n parts, since many requests at once would stall.
     */
    PHONON_GSIS_INLINE void
    prefetch_next_cell(const int part) const
    {
      prefetch<3 * n_faces * n_points, n>(next.area_normals, part);
      prefetch<(2 * dim + 2) * n + n_faces * n_points, n>(next.sources,
                                                          n - 1 - part);
      prefetch<(dim + 2) * padded, n>(job.sums + next.first_sum * job.n_fields,
                                      part);
    }

    PHONON_GSIS_INLINE void
    assemble_right_hand_side(const unsigned int first, Pack *result) const
    {
      forget_memory();
      Pack x[n];
      PHONON_GSIS_UNROLL
      for (int i = 0; i < n; ++i)
        x[i] = broadcast(shared_source[i]);
      if (job.has_normal_scattering)
        {
          add(mode_row(drift_row, first), s_drift, x);
          add(mode_row(exchange_row, first), cell.sources + 2 * dim * n, x);
        }
      if (job.has_heating)
        add(mode_row(heating_row, first), cell.sources + (2 * dim + 1) * n, x);
      for (int f = 0; f < n_inflows; ++f)
        {
#pragma GCC unroll 5
          for (int k = 0; k < n_points; ++k)
            add(load(inflows[f].values + k * stride + first), lifts[f][k], x);
        }

      PHONON_GSIS_UNROLL
      for (int i = 0; i < n; ++i)
        result[i] = x[i];
    }

    PHONON_GSIS_INLINE void
    write_outflow(const FaceValues  &outflow,
                  const unsigned int first,
                  const Pack        *x) const
    {
      const double *const psi = trace(outflow.face, 0);
#pragma GCC unroll 6
      for (int k = 0; k < n_points; ++k)
        {
          Pack value = psi[k * n] * x[0];
          PHONON_GSIS_UNROLL
          for (int j = 1; j < n; ++j)
            value += psi[k * n + j] * x[j];
          store(cell.trace_factor * value, outflow.values + k * stride + first);
        }
    }

    PHONON_GSIS_INLINE void
    add_moments() const
    {
      double *sums = job.sums + cell.first_sum * job.n_fields;
      for (unsigned int m = 0; m < job.n_moments; ++m)
        {
          Pack weighted[n] = {};
          for (unsigned int first = 0; first < job.n_modes; first += lanes)
            {
              const Pack weights = mode_row(first_moment_row + m, first);
              PHONON_GSIS_UNROLL
              for (int i = 0; i < n; ++i)
                weighted[i] +=
                  weights * load(job.solutions + first * n + i * lanes);
            }

          const int n_components = job.is_directional[m] != 0 ? dim : 1;
          PHONON_GSIS_UNROLL
          for (int j = 0; j < padded; j += lanes)
            {
              const Pack total = job.weight * lane_sums_from<n>(weighted, j);
              for (int d = 0; d < n_components; ++d)
                store(load(sums + d * padded + j) +
                        (n_components > 1 ? s[d] : 1.) * total,
                      sums + d * padded + j);
            }
          sums += n_components * padded;
        }

      for (unsigned int first = 0; first < job.n_modes; first += lanes)
        store(load(job.mode_sums + first) +
                cell.root_volume * load(job.solutions + first * n),
              job.mode_sums + first);
    }

    const Job                 &job;
    const Cell                &cell;
    const Cell                &next;
    const std::uint32_t *const links;
    const std::size_t          stride;
    const double               s[3] = {job.s[0], job.s[1], job.s[2]};

    int        n_inflows = 0, n_outflows = 0;
    FaceValues inflows[n_faces], outflows[n_faces];

    alignas(Pack) double matrix[n][padded];
    alignas(Pack) double lifts[n_faces][n_points][padded];
    alignas(Pack) double shared_source[padded];
    alignas(Pack) double s_drift[padded];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
