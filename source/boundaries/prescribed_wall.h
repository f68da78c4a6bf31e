#pragma once

#include <phonon_gsis/base/vector3.h>

namespace PhononGSIS::detail
{
  /**
   * A built-in wall whose temperature or heat flux is a given function. It
   * shows that function, which can be integrated better if it is a Formula.
   */
  struct PrescribedWall
  {
    explicit PrescribedWall(ScalarFunction function)
      : function(std::move(function))
    {}

    virtual ~PrescribedWall() = default;

    const ScalarFunction function;
  };
} // namespace PhononGSIS::detail
