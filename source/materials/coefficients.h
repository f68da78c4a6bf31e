#pragma once

#include <phonon_gsis/material/material.h>

namespace PhononGSIS::detail
{
  double
  heat_capacity(const Material &material);

  /** The sum of C v, to which every ballistic flux is proportional. */
  double
  ballistic_flux_scale(const Material &material);

  /**
   * The mean of s.n over the directions that enter a wall, times their share.
   */
  double
  inflow_share(const Material &material);

  /** The mean of the free paths, weighted by heat capacity. */
  double
  mean_relaxation_length(const Material &material);

  /** The Chapman-Enskog coefficients for an expansion in the combined time. */
  struct CombinedCoefficients
  {
    explicit CombinedCoefficients(const Material &material);

    /** The drift's share b^2/gamma of Callaway's conductivity. */
    double
    collective_conductivity() const;

    /** Callaway's conductivity. It may be infinite. */
    double
    bulk_conductivity() const;

    double kappa; ///< sum of C v^2 tau / d
    double b;     ///< sum of C v a beta / d
    double gamma; ///< sum of C a^2 r_R beta / d
    double mu;    ///< sum of C a^2 v^2 tau beta^2 / (d (d + 2))
  };

  /**
   * The twelve coefficients of the paper's expansion in the normal time, with
   * its names. The last five are not finite unless every mode has normal
   * scattering.
   */
  struct NormalCoefficients
  {
    explicit NormalCoefficients(const Material &material);

    double C_V, C_tau_R, C_tau_N, C1_tau_N, C1_tau_R, C_vk, C_k;
    double kappa_N, eta, mu1_N, mu2_N, gamma;
  };
} // namespace PhononGSIS::detail
