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

    /** A constant needs no search for narrow features. */
    explicit PrescribedWall(const double value = 0)
      : function([value](const Vector3 & /*position*/) { return value; })
      , is_constant(true)
    {}

    virtual ~PrescribedWall() = default;

    const ScalarFunction function;
    const bool           is_constant = false;
  };
} // namespace PhononGSIS::detail
