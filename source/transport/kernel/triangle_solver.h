#pragma once

#include "transport/kernel/cell_visit.h"
#include "transport/kernel/complex_solver.h"
#include "transport/kernel/triangle.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /** One triangle and one direction, for all modes. */
  template <int degree>
  class TriangleSolver
  {
  public:
    PHONON_GSIS_INLINE
    TriangleSolver(const Job           &job,
                   const std::uint32_t *step,
                   const std::uint32_t *later_step)
      : crossing(inflow_faces(step))
      , visit(job, step, crossing.base)
      , tables(job.triangle)
      , later(job.cells[later_step[0]])
      , later_view(later.shape == CellShape::triangle ?
                     Crossing(inflow_faces(later_step)).base :
                     0)
    {
      visit.prefetch_stored(later_step);
    }

    PHONON_GSIS_INLINE void
    run()
    {
      start();
      assemble();
      with_flow([&](const auto flow) PHONON_GSIS_LAMBDA {
        for (unsigned int first = 0; first < visit.n_modes; first += lanes)
          {
            Pack x[n];
            right_hand_side(flow, first, x);
            solve(flow, visit.mode_row(extinction_row, first), x);
            use_solution(flow, first, x);
          }
      });
      finish();
    }

  private:
    friend class ComplexSolver<TriangleSolver>;

    using Shape            = Triangle<degree>;
    static constexpr int n = Shape::n, n_dofs = n;
    static constexpr int n_points = Shape::n_points;

    /** Which faces, counted from the base, the direction enters and leaves by. */
    template <bool through_base>
    struct Flow
    {
      static constexpr bool enters_base = through_base;
      static constexpr int  first_in    = enters_base ? 0 : 1,
                           end_in       = enters_base ? 1 : 3;
      static constexpr int first_out    = enters_base ? 1 : 0,
                           end_out      = enters_base ? 3 : 1;
    };

    /** A face, with its points in the order of the tables. */
    struct Side
    {
      /** s.n dS over the area. */
      double         flux;
      double        *values;
      std::ptrdiff_t stride;
    };

    static PHONON_GSIS_INLINE unsigned int
    inflow_faces(const std::uint32_t *step)
    {
      static_assert(Route::inflow == 1);
      return (step[1] & 1U) | (step[2] & 1U) << 1U | (step[3] & 1U) << 2U;
    }

    PHONON_GSIS_INLINE void
    look_at(const int turns)
    {
      const int            face     = crossing.face(turns);
      const double *const  normal   = visit.cell.face_normals + 2 * face;
      const std::ptrdiff_t reversed = visit.cell.is_reversed[face] ? 1 : 0,
                           stride   = visit.stride;
      sides[turns] = {visit.s[0] * normal[0] + visit.s[1] * normal[1],
                      visit.buffer(face) + reversed * degree * stride,
                      (1 - 2 * reversed) * stride};
    }

    template <typename Work>
    PHONON_GSIS_INLINE void
    with_flow(const Work &work) const
    {
      if (crossing.enters_base)
        work(Flow<true>());
      else
        work(Flow<false>());
    }

    PHONON_GSIS_INLINE void
    start()
    {
      visit.template prefetch_cell<2>(later, later_view, 0);
      for (int turns = 0; turns < 3; ++turns)
        look_at(turns);

      for (int turns = 0; turns < 3; ++turns)
        if ((turns == 0) == crossing.enters_base)
          visit.load_inflow(crossing.face(turns));
    }

    PHONON_GSIS_INLINE void
    assemble()
    {
      const double sign = crossing.enters_base ? 1 : -1;
      PHONON_GSIS_UNROLL
      for (int i = 0; i < Shape::n_entries; i += lanes)
        store(sign * sides[1].flux * load(tables.along + i) -
                sign * sides[0].flux * load(tables.across + i),
              matrix + i);
    }

    template <typename Way>
    PHONON_GSIS_INLINE void
    right_hand_side(Way /*flow*/, const unsigned int first, Pack *x) const
    {
      forget_memory();
      visit.set_sources(first, x);
      PHONON_GSIS_UNROLL
      for (int turns = Way::first_in; turns < Way::end_in; ++turns)
        add_inflow(turns, first, x);
    }

    template <typename Way, typename Number>
    PHONON_GSIS_INLINE void
    solve(Way /*flow*/, const Number shift, Number *x) const
    {
      const auto entry = [&](const int place)
                           PHONON_GSIS_LAMBDA { return matrix[place]; };
      if constexpr (Way::enters_base)
        Shape::solve(entry, shift, x);
      else
        Shape::solve_transposed(entry, shift, x);
    }

    template <typename Way>
    PHONON_GSIS_INLINE void
    solve_parts(const Way flow, const ComplexPack shift, Pack *x) const
    {
      as_complex<n>(
        x, [&](ComplexPack *z) PHONON_GSIS_LAMBDA { solve(flow, shift, z); });
    }

    template <typename Way>
    PHONON_GSIS_INLINE void
    use_solution(Way /*flow*/, const unsigned int first, const Pack *x) const
    {
      visit.store_solution(first, x);
      PHONON_GSIS_UNROLL
      for (int turns = Way::first_out; turns < Way::end_out; ++turns)
        write_outflow(turns, first, x);
    }

    PHONON_GSIS_INLINE void
    finish() const
    {
      for (int turns = 0; turns < 3; ++turns)
        if ((turns == 0) != crossing.enters_base)
          visit.store_outflow(crossing.face(turns));
      visit.template prefetch_cell<2>(later, later_view, 1);
      visit.add_moments();
    }

    PHONON_GSIS_INLINE void
    add_inflow(const int turns, const unsigned int first, Pack *x) const
    {
      const auto &[flux, values, stride] = sides[turns];
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        Shape::lift(
          tables,
          turns,
          k,
          -flux * (load(values + k * stride + first) + visit.jumps(turns)[k]),
          x);
    }

    PHONON_GSIS_INLINE void
    write_outflow(const int          turns,
                  const unsigned int first,
                  const Pack        *x) const
    {
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        store(Shape::trace(tables, turns, k, x),
              sides[turns].values + k * sides[turns].stride + first);
    }

    const Crossing               crossing;
    CellVisit<2, n, 3, n_points> visit;
    const TriangleTables         tables;
    const Cell                  &later;
    const int                    later_view;
    Side                         sides[3];
    alignas(Pack) double matrix[Shape::n_entries + lanes];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
