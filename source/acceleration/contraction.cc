// The Fourier analysis. An error exp(i xi x) leaves a sweep as
//
//   f = (alpha theta_R + beta theta_N + beta a s.U) / (1 + i xi l s_x).
//
// The drift across the wave evolves by itself. The drift along it is i W with W
// real, and couples to theta = theta_R and exchange = theta_N - theta_R. In
// these variables the residual G - I has no differences of nearly equal
// numbers.

#include "acceleration/closure.h"
#include "acceleration/contraction.h"
#include "materials/scales.h"
#include "support/constants.h"
#include "support/matrix.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    enum Amplitude : unsigned int
    {
      theta,
      exchange,
      along,
      across,
      n_amplitudes
    };

    /** A linear function of the amplitudes. */
    using Row = Eigen::RowVector4d;

    /** The averages of 1 and of s_x^2, each over 1 + (t s_x)^2. */
    std::pair<double, double>
    resolvents(const unsigned int dimension, const double t)
    {
      if (dimension == 2)
        {
          const double root = std::hypot(1., t);
          return {1 / root, 1 / (root * (root + 1))};
        }
      if (t > 0.1)
        return {std::atan(t) / t, (1 - std::atan(t) / t) / (t * t)};
      double series = 0;
      for (int k = 8; k >= 0; --k)
        series = 1. / (2 * k + 3) - t * t * series;
      return {1 - t * t * series, series};
    }

    /**
     * The residuals of the amplitudes, and the energy source that they make.
     */
    struct Residual
    {
      Matrix amplitudes = Matrix::Zero(n_amplitudes, n_amplitudes);
      Row    energy     = Row::Zero();
    };

    Residual
    sweep_residual(const Medium &medium, const double xi)
    {
      const bool has_resistive = medium.resistive_weight > 0,
                 has_normal    = medium.normal_weight > 0;

      // An amplitude that the material lacks is wiped out by one sweep.
      Residual r;
      r.amplitudes.diagonal() << (has_resistive || has_normal ? 0 : -1), -1, -1,
        -1;

      for (std::size_t m = 0; m < medium.modes.size(); ++m)
        {
          const Mode &mode = medium.modes[m];
          if (mode.rate() == 0 || mode.heat_capacity == 0)
            continue;
          const double t     = xi * mode.mean_free_path(),
                       share = mode.slowness * mode.normal_share();
          const double beta =
            has_resistive && has_normal ? mode.normal_share() : 0;
          const auto [I0, I2] = resolvents(medium.dimension, t);
          const Row excess(
            -t * t * I2, I0 * beta, share * t * I2, 0);          // <f> - theta
          const Row current = I2 * Row(-t, -t * beta, share, 0); // <s_x f> / i

          r.amplitudes.row(theta) += medium.in_theta_R[m] * excess;
          if (has_resistive && has_normal)
            r.amplitudes.row(exchange) +=
              (medium.in_theta_N[m] - medium.in_theta_R[m]) * excess;
          r.energy += mode.heat_capacity * mode.rate() * t * current;
          if (has_normal)
            {
              r.amplitudes.row(along) += medium.in_drift[m] * current;
              r.amplitudes(across, across) +=
                medium.in_drift[m] * share * (I0 - I2) / (medium.dimension - 1);
            }
        }
      return r;
    }

    /** What the synthetic equations add to the amplitudes. */
    Matrix
    correction(const ClosureCoefficients &c, const Residual &r, const double xi)
    {
      // The wave runs along x. The viscosities are those of U_x and of U_y.
      const double kappa = c.kappa(0, 0), b = c.b(0, 0),
                   gamma        = c.gamma(0, 0).real(),
                   inertia      = c.momentum_weight(0, 0).real();
      const double longitudinal = c.mu(0, 0), shear = c.mu(3, 3);

      Matrix change = Matrix::Zero(n_amplitudes, n_amplitudes);
      if (c.normal_weight == 0.)
        {
          change.row(theta) = r.energy / (kappa * xi * xi);
          return change;
        }

      Matrix symbol(2, 2), sources(2, n_amplitudes);
      symbol.row(0) << kappa * xi * xi, -b * xi;
      symbol.row(1) << (b - c.eta) * xi, longitudinal * xi * xi + gamma;
      sources << r.energy, inertia * r.amplitudes.row(along);
      const Matrix solution = inverse(symbol).lazyProduct(sources);

      change.row(along)    = solution.row(1);
      change.row(exchange) = c.dilatation * xi * solution.row(1);
      change.row(theta)    = solution.row(0) - change.row(exchange);
      change(across, across) =
        inertia * r.amplitudes(across, across) / (shear * xi * xi + gamma);
      return change;
    }

    /** The logarithm of the spectral radius of I + @p step. */
    double
    log_radius(const Matrix &step)
    {
      double largest = -infinity;
      for (const std::complex<double> &value : eigenvalues(step))
        largest = std::max(
          largest,
          std::log1p(std::max(2 * value.real() + std::norm(value), -1.)) / 2);
      return largest;
    }
  } // namespace

  Contraction
  contraction_at(const Material &material,
                 const Closure   closure,
                 const double    wavelength)
  {
    const Medium   medium(Scales({material}, wavelength).scaled(material));
    const Residual residual = sweep_residual(medium, 2 * pi);
    const Matrix   corrected =
      residual.amplitudes +
      correction(ClosureCoefficients(closure, medium), residual, 2 * pi);
    return {wavelength, log_radius(residual.amplitudes), log_radius(corrected)};
  }

  Contraction
  worst_contraction(const Material &material, const Closure closure)
  {
    double shortest = infinity, longest = 0;
    for (const Mode &mode : material.modes)
      if (mode.rate() > 0)
        {
          shortest = std::min(shortest, mode.mean_free_path());
          longest  = std::max(longest, mode.mean_free_path());
        }

    // Ten wavelengths a decade, from well below the free paths to well above.
    Contraction worst = {0, -infinity, -infinity};
    for (int i = -20;
         longest > 0 && shortest * std::pow(10., i / 10.) < 1e4 * longest;
         ++i)
      if (const Contraction c = contraction_at(
            material, closure, shortest * std::pow(10., i / 10.));
          c.log_gsis > worst.log_gsis)
        worst = c;
    return worst;
  }

  double
  implied_sweeps(const double log_factor, const double tolerance)
  {
    return log_factor < 0 ?
             std::max(std::ceil(std::log(tolerance) / log_factor), 1.) :
             infinity;
  }
} // namespace PhononGSIS::detail
