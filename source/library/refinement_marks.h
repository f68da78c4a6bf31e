#pragma once

#include <phonon_gsis/driver/problem.h>

#include "support/communicator.h"

namespace PhononGSIS::detail
{
  /**
   * The first rank's mesh, refined where the solutions at two @p degrees differ most. If the main
   * result is @p a_peak of the temperature, differences near that count for more.
   */
  Mesh
  refined_where_it_errs(const Problem               &problem,
                        const std::array<Fields, 2> &degrees,
                        bool                         a_peak,
                        const Communicator          &ranks);
} // namespace PhononGSIS::detail
