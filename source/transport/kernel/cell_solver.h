#pragma once

#include "transport/kernel/cell_visit.h"
#include "transport/kernel/complex_solver.h"
#include "transport/kernel/elimination.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
   * One cell of any shape and one direction, for all modes. It solves
   *
   *   (A + I / l) g = sources + lift (g_upwind + jump of theta),
   *
   * where the dense matrix A holds (psi_i, s.grad psi_j) + <psi_i |s.n|, psi_j>
   * on the inflow faces, and the lift is psi_i |s.n| dS at their points.
   */
  template <int dim, int n, int n_faces, int n_points>
  class CellSolver
  {
  public:
    PHONON_GSIS_INLINE
    CellSolver(const Job           &job,
               const std::uint32_t *step,
               const std::uint32_t *later_step)
      : visit(job, step, 0)
      , later(job.cells[later_step[0]])
    {
      visit.prefetch_stored(later_step);
    }

    PHONON_GSIS_INLINE void
    run()
    {
      start();
      const int n_mode_packs = (visit.n_modes + lanes - 1) / lanes;
      for (int first = 0; first < n_mode_packs; first += batch)
        solve_packs(
          first, n_mode_packs - first < batch ? n_mode_packs - first : batch);
      finish();
    }

  private:
    friend class ComplexSolver<CellSolver>;

    static constexpr int n_dofs = n;

    using Visit                 = CellVisit<dim, n, n_faces, n_points>;
    static constexpr int padded = Visit::padded;

    /**
     * As many packs are solved together as keep their factors in the fastest
     * cache.
     */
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
      return visit.cell.table + (dim * n + face * n_points + k) * n;
    }

    /** A triangle's code depends on how the direction crosses it; this does not. */
    struct AnyFlow
    {};

    template <typename Work>
    PHONON_GSIS_INLINE void
    with_flow(const Work &work) const
    {
      work(AnyFlow());
    }

    PHONON_GSIS_INLINE void
    start()
    {
      assemble_interior();
      for (int face = 0; face < visit.cell.n_faces; ++face)
        if ((visit.routes[face] & Route::inflow) != 0)
          assemble_inflow(face);
        else if ((visit.routes[face] & Route::outflow) != 0)
          outflows[n_outflows++] = {face, visit.buffer(face)};
    }

    PHONON_GSIS_INLINE void
    finish() const
    {
      for (int f = 0; f < n_outflows; ++f)
        visit.store_outflow(outflows[f].face);
      visit.add_moments();
    }

    PHONON_GSIS_INLINE void
    assemble_interior()
    {
      double mapped[dim] = {};
      for (int d = 0; d < dim; ++d)
        for (int e = 0; e < dim; ++e)
          mapped[e] += visit.s[d] * visit.cell.axes[d][e];
#pragma GCC unroll 16
      for (int i = 0; i < n; ++i)
#pragma GCC unroll 4
        for (int j = 0; j < padded; j += lanes)
          store(Visit::along(mapped, visit.cell.table + i * n + j, n * n),
                &matrix[i][j]); // (psi_i, s.grad psi_j)
    }

    PHONON_GSIS_INLINE void
    assemble_inflow(const int face)
    {
      const Cell &cell            = visit.cell;
      double(*const lift)[padded] = lifts[n_inflows];
      inflows[n_inflows++]        = {face, visit.buffer(face)};
      visit.load_inflow(face);

#pragma GCC unroll 5
      for (int k = 0; k < n_points; ++k)
        {
          double flux = 0; // |s.n| dS
          for (int d = 0; d < dim; ++d)
            flux -=
              visit.s[d] * cell.area_normals[3 * (face * n_points + k) + d];
#pragma GCC unroll 4
          for (int j = 0; j < padded; j += lanes)
            {
              const Pack lifted = flux * cell.trace_factor *
                                  load(trace(face, k) + j); // psi_j |s.n| dS
              store(lifted, &lift[k][j]);
              store(load(visit.shared_source + j) +
                      visit.jumps(face)[k] * lifted,
                    visit.shared_source + j);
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

    PHONON_GSIS_INLINE void
    solve_packs(const int first, const int count)
    {
      const Job  &job = visit.job;
      Pack *const solutions =
        reinterpret_cast<Pack *>(job.solutions) + first * n;
      auto *const uppers = reinterpret_cast<UpperRows<n> *>(job.factors);
      for (int p = 0; p < count; ++p)
        right_hand_side({}, (first + p) * lanes, solutions + p * n);
      eliminate<n, padded>(
        matrix[0],
        count,
        reinterpret_cast<const Pack *>(visit.modes +
                                       extinction_row * visit.stride) +
          first,
        solutions,
        uppers,
        [&](const int row) __attribute__((always_inline)) {
          prefetch<3 * n_faces * n_points, n>(later.area_normals, row);
          visit.template prefetch_cell<n>(later, 0, row);
        });

      for (int p = 0; p < count; ++p)
        {
          forget_memory();
          Pack x[n];
          substitute_back(uppers[p], x);
          use_solution({}, (first + p) * lanes, x);
        }
    }

    PHONON_GSIS_INLINE void
    solve(AnyFlow /*flow*/, const ComplexPack shift, ComplexPack *x) const
    {
      auto &upper =
        *reinterpret_cast<UpperRows<n, ComplexPack> *>(visit.job.factors);
      eliminate<n, padded>(matrix[0], 1, &shift, x, &upper, [](int /*row*/) {});
      substitute_back(upper, x);
    }

    PHONON_GSIS_INLINE void
    use_solution(AnyFlow /*flow*/,
                 const unsigned int first,
                 const Pack        *x) const
    {
      visit.store_solution(first, x);
      for (int f = 0; f < n_outflows; ++f)
        write_outflow(outflows[f], first, x);
    }

    PHONON_GSIS_INLINE void
    right_hand_side(AnyFlow /*flow*/,
                    const unsigned int first,
                    Pack              *result) const
    {
      forget_memory();
      Pack x[n];
      visit.set_sources(first, x);
      for (int f = 0; f < n_inflows; ++f)
        {
#pragma GCC unroll 5
          for (int k = 0; k < n_points; ++k)
            add_scaled<n>(load(inflows[f].values + k * visit.stride + first),
                          lifts[f][k],
                          x);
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
        store(visit.cell.trace_factor * combination<n>(psi + k * n, x),
              outflow.values + k * visit.stride + first);
    }

    Visit       visit;
    const Cell &later;

    int        n_inflows = 0, n_outflows = 0;
    FaceValues inflows[most_faces<dim, n_faces>],
      outflows[most_faces<dim, n_faces>];

    alignas(Pack) double matrix[n][padded];
    alignas(Pack) double lifts[most_faces<dim, n_faces>][n_points][padded];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
