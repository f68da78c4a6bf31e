#pragma once

#include <phonon_gsis/base/registry.h>
#include <phonon_gsis/base/vector3.h>

namespace PhononGSIS
{
  /**
   * The choices for `Source/Model`. A model returns the heat generation in
   * W/m^3, or an empty function for none.
   */
  Registry<ScalarFunction(const Parameters &)> &
  heat_source_models();
} // namespace PhononGSIS
