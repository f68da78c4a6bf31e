#pragma once

#include <phonon_gsis/synthetic/settings.h>

#include "materials/medium.h"

#include <optional>

namespace PhononGSIS::detail
{
  /**
   * The synthetic equations for the changes theta and U that a residual r asks
   * for:
   *
   *   mass theta + div F = resistive_weight r[theta_R] + normal_weight r[theta_N]
   *   div S + gamma U - eta grad theta = momentum_weight r[U]
   *
   *   F = b U - kappa grad theta
   *   S = (b theta - bulk div U) I - shear grad U - transposed_shear (grad U)^T
   *
   * theta_N then gains theta, and theta_R gains theta + dilatation div U. The
   * sample has size 1, and a mode that never scatters counts as if that were
   * its free path.
   *
   * With a term p f in the equation, t = 1 / (r + p) and e = r t, the combined
   * closure has
   *
   *   mass  = p sum of C e             kappa = sum of C v^2 t e^2 / d
   *   b     = sum of C v a r_N t e / d
   *   gamma = sum of C a^2 r_N (r_R + p) t / d
   *   mu    = sum of C a^2 v^2 r_N^2 t^3 / (d (d + 2))
   *
   * and each mode's part in the first two weights is multiplied by e. Where p
   * is complex, kappa, b and mu take the moduli of t and e, which keeps the
   * system elliptic.
   */
  struct ClosureCoefficients
  {
    /**
     * Given the mean @p chord between rough walls, which may be infinite, the
     * combined closure is fitted to the sample. That is right for most errors
     * but overshoots for a few, which suits GMRES only. The @p rate is p,
     * besides the medium's own loss.
     */
    ClosureCoefficients(Closure               closure,
                        const Medium         &medium,
                        std::optional<double> chord = std::nullopt,
                        Complex               rate  = 0);

    Complex mass = 0, gamma = 0;
    double  kappa = 0, b = 0, eta = 0;
    double  shear = 0, transposed_shear = 0, bulk = 0;
    double  dilatation       = 0;
    Complex resistive_weight = 0, normal_weight = 0, momentum_weight = 0;

    /** For each mode, e and a r_N t: in equilibrium, f = e theta + a r_N t s.U. */
    std::vector<Complex> temperature_shares, drift_shares;
  };

  /** Throw an InputError if the closure is undefined for the material. */
  void
  require_closure(Closure closure, const Material &material);
} // namespace PhononGSIS::detail
