#pragma once

#include <phonon_gsis/material/material.h>
#include <phonon_gsis/synthetic/settings.h>

namespace PhononGSIS::detail
{
  /**
   * The factors by which an iteration shrinks the worst error of one wavelength
   * in an unbounded medium, continuous in space and angle. They are kept as
   * logarithms, because that of CIS can be within rounding of 1.
   */
  struct Contraction
  {
    double wavelength;
    double log_cis;
    double log_gsis;
  };

  Contraction
  contraction_at(const Material &material, Closure closure, double wavelength);

  /** At the wavelength, among all, for which GSIS contracts least. */
  Contraction
  worst_contraction(const Material &material, Closure closure);

  /** The sweeps that shrink an error by @p tolerance; infinite if it grows. */
  double
  implied_sweeps(double log_factor, double tolerance);
} // namespace PhononGSIS::detail
