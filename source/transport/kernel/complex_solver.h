#pragma once

#include "transport/kernel/complex_pack.h"
#include "transport/kernel/kernel.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
   * One cell and one direction with a complex extinction. The real and the
   * imaginary part each have a Job, and a @p Solver that does all that is real:
   * the sources, the faces and the moments. They meet only in the elimination.
   */
  template <typename Solver>
  class ComplexSolver
  {
  public:
    PHONON_GSIS_INLINE
    ComplexSolver(const Job           &job,
                  const std::uint32_t *step,
                  const std::uint32_t *later_step)
      : parts{{job, step, later_step}, {*job.imaginary, step, later_step}}
    {}

    PHONON_GSIS_INLINE void
    run()
    {
      for (Solver &part : parts)
        part.start();
      parts[0].assemble();
      parts[0].with_flow([&](const auto flow) PHONON_GSIS_LAMBDA {
        for (unsigned int first = 0; first < parts[0].visit.n_modes;
             first += lanes)
          solve_pack(flow, first);
      });
      for (Solver &part : parts)
        part.finish();
    }

  private:
    static constexpr int n = Solver::n_dofs;

    template <typename Flow>
    PHONON_GSIS_INLINE void
    solve_pack(const Flow flow, const unsigned int first)
    {
      Pack x[2 * n];
      for (int part = 0; part < 2; ++part)
        parts[part].right_hand_side(flow, first, x + part * n);
      parts[0].solve_parts(flow,
                           {parts[0].visit.mode_row(extinction_row, first),
                            parts[1].visit.mode_row(extinction_row, first)},
                           x);
      for (int part = 0; part < 2; ++part)
        parts[part].use_solution(flow, first, x + part * n);
    }

    Solver parts[2];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
