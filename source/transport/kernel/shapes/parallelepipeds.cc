#include "transport/kernel/parallelepiped.h"
#include "transport/kernel/solvers.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  template <int dim, int degree>
  constexpr Solvers box =
    solvers_of<CellSolver<Parallelepiped<dim, degree, double>>,
               AngleSetSolver<Parallelepiped<dim, degree, Pack>>>;

  const Solvers parallelepipeds[2][4] = {
    {box<2, 1>, box<2, 2>, box<2, 3>, box<2, 4>},
    {box<3, 1>, box<3, 2>, box<3, 3>, box<3, 4>}};
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
