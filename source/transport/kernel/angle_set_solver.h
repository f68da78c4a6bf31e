#pragma once

#include "transport/kernel/angle_set_visit.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
 * One cell and one angle set: the equations of CellSolver, but each lane has a
 * direction of its own. So @p Upwind gets packs for s, and enter() gets 1 in
 * the lanes that enter a face and 0 in the others.
 */
  template <typename Upwind>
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
    run() const
    {
      visit.copy_stored(true);

      // A simplex has a basis for each way to cross it.
      if constexpr (Upwind::n_faces == Upwind::dimension + 1)
        visit.for_each_crossing(
          [&](const unsigned int members, unsigned int /*inflow_faces*/)
            PHONON_GSIS_LAMBDA { solve(members); });
      else
        solve(visit.step.members);
      visit.copy_stored(false);
    }

  private:
    PHONON_GSIS_INLINE void
    solve(const unsigned int members) const
    {
      Upwind upwind(visit.job, visit.cell, visit.s);
      Pack   x[Upwind::n];
      visit.set_sources(0, x);
      for (int face = 0; face < visit.cell.n_faces; ++face)
        if (const unsigned int entering = visit.faces[face].inflow & members;
            entering != 0)
          {
            upwind.enter(face, visit.lane_mask(entering));
            upwind.lift(
              face,
              [&](const int k) PHONON_GSIS_LAMBDA {
                return load(visit.buffer(face, k)) + visit.jumps(0, face)[k];
              },
              x);
          }

      const Pack active = visit.lane_mask(members), shift = visit.shift(active);
      upwind.assemble();
      upwind.to_basis(1, x);
      upwind.solve(1, &shift, x);
      upwind.from_basis(1, x);

      for (int face = 0; face < visit.cell.n_faces; ++face)
        if (const unsigned int leaving = visit.faces[face].outflow & members;
            leaving != 0)
          upwind.trace(face,
                       x,
                       [&, mask = visit.lane_mask(leaving)](
                         const int k, const Pack value) PHONON_GSIS_LAMBDA {
                         store_where(mask, value, visit.buffer(face, k));
                       });
      visit.add_moments(0, active, x);
    }

    const AngleSetVisit<Upwind::dimension,
                        Upwind::n,
                        Upwind::n_faces,
                        Upwind::n_points>
      visit;
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
