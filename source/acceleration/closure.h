#pragma once

#include <phonon_gsis/synthetic/settings.h>

#include "materials/medium.h"
#include "support/constants.h"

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
   *   F = b U - kappa grad theta          S = b^T theta - mu : grad U
   *
   * theta_N then gains theta, and theta_R gains theta + dilatation div U. The
   * sample has size 1, and a mode that never scatters counts as if that were
   * its free path.
   *
   * With a term p f in the equation, t = 1 / (r + p), e = r t and c = a r_N t, the combined
   * closure has these sums over modes and directions, with outer products of the vectors:
   *
   * @code
   *   mass  = p sum of C e               kappa = sum of C t e^2 v v
   *   b     = sum of C e v c             mu    = sum of C t (c v) (c v)
   *   gamma = sum of C (r_R + p) a c
   * @endcode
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
     * besides the medium's own loss. A finite @p range adds r (l / range)^2 to each mode's p,
     * so that modes with longer free paths drop out; see find_short_range().
     */
    ClosureCoefficients(Closure               closure,
                        const Medium         &medium,
                        std::optional<double> chord = std::nullopt,
                        Complex               rate  = 0,
                        double                range = infinity);

    Complex          mass  = 0;
    Tensor3          kappa = Tensor3::Zero(), b = Tensor3::Zero();
    Eigen::Matrix3cd gamma = Eigen::Matrix3cd::Zero();

    /** Between S_ij at 3 i + j, and the derivative of U_k along x_l at 3 k + l. */
    using Viscosity = Eigen::Matrix<double, 9, 9>;
    Viscosity mu    = Viscosity::Zero();

    /** The normal closure alone has these. */
    double eta = 0, dilatation = 0;

    Complex          resistive_weight = 0, normal_weight = 0;
    Eigen::Matrix3cd momentum_weight = Eigen::Matrix3cd::Zero();

    /** For each mode, e and the size of c: in equilibrium, f = e theta + c.U. */
    struct Shares
    {
      std::vector<Complex> temperature, drift;
    };

    /** For each of the medium's spectra. */
    std::vector<Shares> shares;

    const Shares &
    along(const unsigned int direction) const
    {
      return shares[shares.size() > 1 ? direction : 0];
    }
  };

  /** Throw an InputError if the closure is undefined for the material. */
  void
  require_closure(Closure closure, const Material &material);
} // namespace PhononGSIS::detail
