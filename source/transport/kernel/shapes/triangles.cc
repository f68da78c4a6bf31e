#include "transport/kernel/solvers.h"
#include "transport/kernel/triangle_set_solver.h"
#include "transport/kernel/triangle_solver.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  template <int degree>
  constexpr Solvers triangle =
    solvers_of<TriangleSolver<degree>, TriangleSetSolver<degree>>;

  const Solvers triangles[4] = {triangle<1>,
                                triangle<2>,
                                triangle<3>,
                                triangle<4>};
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
