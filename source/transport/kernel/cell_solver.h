#pragma once

#include "transport/kernel/cell_visit.h"
#include "transport/kernel/complex_solver.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
 * One cell and one direction, for all modes. It solves
 *
 *   (A + I / l) g = sources + lift (g_upwind + jump of theta),
 *
 * where A holds (psi_i, s.grad psi_j) + <psi_i |s.n|, psi_j> on the inflow
 * faces, and the lift is psi_i |s.n| dS at their points.
 *
 * All that depends on the cell's shape is in the class @p Upwind:
 *
 * - enter(face, 1) names an inflow face, and assemble() follows the last;
 * - lift(face, read, x) adds the lift of the values read(k) to x;
 * - trace(face, x, write) calls write(k, value) for the points of a face;
 * - to_basis() and from_basis() lead to a basis in which A is nearly
 *   triangular, and back, and solve() applies (A + shift I)^-1 there. They
 *   take up to Upwind::batch vectors at once.
 */
  template <typename Upwind>
  class CellSolver
  {
  public:
    PHONON_GSIS_INLINE
    CellSolver(const Job           &job,
               const std::uint32_t *step,
               const std::uint32_t *later_step)
      : visit(job, step, 0)
      , upwind(job, visit.cell, visit.s)
      , later(job.cells[later_step[0]])
    {
      visit.prefetch_stored(later_step);
    }

    PHONON_GSIS_INLINE void
    run()
    {
      start();
      assemble();
      for (unsigned int first = 0; first < visit.n_modes;
           first += batch * lanes)
        {
          const int left = (visit.n_modes - first + lanes - 1) / lanes;
          solve_packs(first, batch > 1 && left < batch ? left : batch);
        }
      finish();
    }

  private:
    friend class ComplexSolver<CellSolver>;

    static constexpr int n = Upwind::n, n_dofs = n, batch = Upwind::batch;

    using Visit =
      CellVisit<Upwind::dimension, n, Upwind::n_faces, Upwind::n_points>;

    struct FaceValues
    {
      int     face;
      double *values;
    };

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
      visit.template prefetch_cell<2>(later, 0, 0);
      for (int face = 0; face < visit.cell.n_faces; ++face)
        if ((visit.routes[face] & Route::inflow) != 0)
          {
            inflows[n_inflows++] = {face, visit.buffer(face)};
            visit.load_inflow(face);
            upwind.enter(face, 1.);
          }
        else if ((visit.routes[face] & Route::outflow) != 0)
          outflows[n_outflows++] = {face, visit.buffer(face)};
    }

    PHONON_GSIS_INLINE void
    assemble()
    {
      upwind.assemble();
    }

    PHONON_GSIS_INLINE void
    finish() const
    {
      for (int f = 0; f < n_outflows; ++f)
        visit.store_outflow(outflows[f].face);
      visit.template prefetch_cell<2>(later, 0, 1);
      visit.add_moments();
    }

    PHONON_GSIS_INLINE void
    solve_packs(const unsigned int first, const int count) const
    {
      // A large cell that takes one pack at a time works where its solution will stay.
      constexpr bool is_in_place = n >= many_packs && batch == 1;
      Pack           few[!is_in_place ? batch * n : 1];
      Pack *const    x =
        !is_in_place ?
             few :
             reinterpret_cast<Pack *>(visit.job.solutions + first * n);
      for (int p = 0; p < count; ++p)
        right_hand_side({}, first + p * lanes, x + p * n);
      upwind.to_basis(count, x);
      upwind.solve(count,
                   reinterpret_cast<const Pack *>(
                     visit.modes + extinction_row * visit.stride + first),
                   x);
      upwind.from_basis(count, x);
      for (int p = 0; p < count; ++p)
        if constexpr (!is_in_place)
          use_solution({}, first + p * lanes, x + p * n);
        else
          write_outflow(first + p * lanes, x + p * n);
    }

    /** The real part of @p x is followed by the imaginary one. */
    PHONON_GSIS_INLINE void
    solve_parts(AnyFlow /*flow*/, const ComplexPack shift, Pack *x) const
    {
      upwind.to_basis(2, x);
      as_complex<n>(x, [&](ComplexPack *z) PHONON_GSIS_LAMBDA {
        upwind.solve(1, &shift, z);
      });
      upwind.from_basis(2, x);
    }

    PHONON_GSIS_INLINE void
    right_hand_side(AnyFlow /*flow*/, const unsigned int first, Pack *x) const
    {
      forget_memory();
      visit.set_sources(first, x);
      for (int f = 0; f < n_inflows; ++f)
        {
          const double *const        values = inflows[f].values + first,
                              *const jumps  = visit.jumps(inflows[f].face);
          const std::size_t          stride = visit.stride;
          upwind.lift(
            inflows[f].face,
            [=](const int k) PHONON_GSIS_LAMBDA {
              return load(values + k * stride) + jumps[k];
            },
            x);
        }
    }

    PHONON_GSIS_INLINE void
    use_solution(AnyFlow /*flow*/,
                 const unsigned int first,
                 const Pack        *x) const
    {
      visit.store_solution(first, x);
      write_outflow(first, x);
    }

    PHONON_GSIS_INLINE void
    write_outflow(const unsigned int first, const Pack *x) const
    {
      for (int f = 0; f < n_outflows; ++f)
        {
          double *const     values = outflows[f].values + first;
          const std::size_t stride = visit.stride;
          upwind.trace(outflows[f].face,
                       x,
                       [=](const int k, const Pack value) PHONON_GSIS_LAMBDA {
                         store(value, values + k * stride);
                       });
        }
    }

    Visit       visit;
    Upwind      upwind;
    const Cell &later;

    int        n_inflows = 0, n_outflows = 0;
    FaceValues inflows[most_faces<Upwind::dimension, Upwind::n_faces>],
      outflows[most_faces<Upwind::dimension, Upwind::n_faces>];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
