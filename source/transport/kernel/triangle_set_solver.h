#pragma once

#include "transport/kernel/angle_set_visit.h"
#include "transport/kernel/triangle.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
   * One triangle and one angle set. The directions that enter through the same
   * faces share a basis, and are solved together.
   */
  template <int degree>
  class TriangleSetSolver
  {
  public:
    PHONON_GSIS_INLINE
    TriangleSetSolver(const Job          &job,
                      const AngleSetStep &step,
                      const AngleSetFace *faces,
                      const StoredCopy   *copies)
      : visit(job, step, faces, copies)
      , tables(job.triangle)
    {}

    PHONON_GSIS_INLINE void
    run() const
    {
      visit.copy_stored(true);
      visit.for_each_crossing(
        [&](const unsigned int alike, const unsigned int inflow_faces)
          PHONON_GSIS_LAMBDA {
            if (const Crossing crossing(inflow_faces); crossing.enters_base)
              solve<true>(crossing, visit.lane_mask(alike));
            else
              solve<false>(crossing, visit.lane_mask(alike));
          });
      visit.copy_stored(false);
    }

  private:
    using Shape                   = Triangle<degree>;
    static constexpr int n_points = Shape::n_points;

    /** s.n dS over the area. */
    PHONON_GSIS_INLINE Pack
    flux(const int face) const
    {
      return dot<2>(visit.s, visit.cell.face_normals + 2 * face);
    }

    /** Point @p k of a face, in the order of the tables. */
    PHONON_GSIS_INLINE double *
    buffer(const int face, const int k) const
    {
      const int reversed = visit.cell.is_reversed[face] ? 1 : 0;
      return visit.buffer(face, k + reversed * (degree - 2 * k));
    }

    template <bool enters_base>
    PHONON_GSIS_INLINE void
    solve(const Crossing &crossing, const Pack active) const
    {
      forget_memory();
      Pack x[Shape::n];
      visit.set_sources(crossing.base, x);
      PHONON_GSIS_UNROLL
      for (int turns = 0; turns < 3; ++turns)
        if ((turns == 0) == enters_base)
          add_inflow(crossing, turns, x);

      const double sign   = enters_base ? 1 : -1;
      const Pack   across = -sign * flux(crossing.base),
                 along    = sign * flux(crossing.face(1));
      const auto entry    = [&](const int place) PHONON_GSIS_LAMBDA {
        return across * tables.across[place] + along * tables.along[place];
      };
      if constexpr (enters_base)
        Shape::solve(entry, visit.shift(active), x);
      else
        Shape::solve_transposed(entry, visit.shift(active), x);

      PHONON_GSIS_UNROLL
      for (int turns = 0; turns < 3; ++turns)
        if ((turns == 0) != enters_base)
          write_outflow(crossing.face(turns), turns, active, x);
      visit.add_moments(crossing.base, active, x);
    }

    PHONON_GSIS_INLINE void
    add_inflow(const Crossing &crossing, const int turns, Pack *x) const
    {
      const int  face     = crossing.face(turns);
      const Pack entering = -flux(face);
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        Shape::lift(tables,
                    turns,
                    k,
                    entering * (load(buffer(face, k)) +
                                visit.jumps(crossing.base, turns)[k]),
                    x);
    }

    PHONON_GSIS_INLINE void
    write_outflow(const int   face,
                  const int   turns,
                  const Pack  active,
                  const Pack *x) const
    {
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        store_where(active, Shape::trace(tables, turns, k, x), buffer(face, k));
    }

    const AngleSetVisit<2, Shape::n, 3, n_points> visit;
    const TriangleTables                          tables;
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
