#include "transport/kernel/solvers.h"
#include "transport/kernel/tetrahedron.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  template <int degree>
  constexpr Solvers tetrahedron =
    solvers_of<CellSolver<Tetrahedron<degree, double>>,
               AngleSetSolver<Tetrahedron<degree, Pack>>>;

  const Solvers tetrahedra[4] = {tetrahedron<1>,
                                 tetrahedron<2>,
                                 tetrahedron<3>,
                                 tetrahedron<4>};
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
