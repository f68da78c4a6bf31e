// The Fourier analysis. An error exp(i xi x) leaves a sweep as
//
//   f = (alpha theta_R + beta theta_N + beta a s.U) / (1 + i xi l s_x).
//
// The drift across the wave evolves by itself. The drift along it is i W with W
// real, and couples to theta = theta_R and exchange = theta_N - theta_R. In
// these variables the residual G - I has no differences of nearly equal
// numbers.

#include "analysis/contraction.h"
#include "base/constants.h"
#include "base/matrix.h"
#include "material/scales.h"
#include "synthetic/closure.h"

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
    using Row = Matrix;

    Row
    row(const double of_theta,
        const double of_exchange,
        const double of_along,
        const double of_across)
    {
      Row result(1, n_amplitudes);
      result(0, theta)    = of_theta;
      result(0, exchange) = of_exchange;
      result(0, along)    = of_along;
      result(0, across)   = of_across;
      return result;
    }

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

    /** The residuals of the amplitudes, and the energy source that they make.
     */
    struct Residual
    {
      Matrix amplitudes = Matrix(n_amplitudes, n_amplitudes);
      Row    energy     = row(0, 0, 0, 0);
    };

    Residual
    sweep_residual(const Material            &material,
                   const ClosureCoefficients &closure,
                   const double               xi)
    {
      const double d = material.dimension;
      const bool   has_both =
        closure.resistive_weight > 0 && closure.normal_weight > 0;
      const double inertia = material.sum([](const Mode &m) {
        return m.heat_capacity * m.normal_rate * m.slowness * m.slowness;
      });

      // An amplitude that the material lacks is wiped out by one sweep.
      Residual r;
      r.amplitudes.add(-1, Matrix::identity(3), exchange, exchange);
      if (closure.resistive_weight + closure.normal_weight == 0)
        r.amplitudes(theta, theta) = -1;

      for (const Mode &mode : material.modes)
        {
          if (mode.rate() == 0 || mode.heat_capacity == 0)
            continue;
          const double t      = xi * mode.mean_free_path(),
                       share  = mode.slowness * mode.normal_share();
          const double beta   = has_both ? mode.normal_share() : 0;
          const auto [I0, I2] = resolvents(material.dimension, t);
          const Row excess =
            row(-t * t * I2, I0 * beta, share * t * I2, 0); // <f> - theta

          const double C = mode.heat_capacity;
          const double in_normal =
            closure.normal_weight > 0 ?
              C * mode.normal_rate / closure.normal_weight :
              0;
          const double in_theta =
            closure.resistive_weight > 0 ?
              C * mode.resistive_rate / closure.resistive_weight :
              in_normal;
          r.amplitudes.add(in_theta, excess, theta);
          r.amplitudes.add(
            has_both ? in_normal - in_theta : 0, excess, exchange);
          r.energy.add(C * mode.rate() * t * I2, row(-t, -t * beta, share, 0));

          const double in_drift =
            mode.normal_rate > 0 ?
              d * C * mode.normal_rate * mode.slowness / inertia :
              0;
          r.amplitudes.add(in_drift * I2, row(-t, -t * beta, share, 0), along);
          r.amplitudes(across, across) +=
            in_drift * share * (I0 - I2) / (d - 1);
        }
      return r;
    }

    /** What the synthetic equations add to the amplitudes. */
    Matrix
    correction(const ClosureCoefficients &c, const Residual &r, const double xi)
    {
      Matrix change(n_amplitudes, n_amplitudes);
      if (c.normal_weight == 0)
        {
          change.add(1 / (c.kappa * xi * xi), r.energy, theta);
          return change;
        }

      Matrix symbol(2, 2), sources(2, n_amplitudes);
      symbol(0, 0) = c.kappa * xi * xi;
      symbol(0, 1) = -c.b * xi;
      symbol(1, 0) = (c.b - c.eta) * xi;
      symbol(1, 1) =
        (c.shear + c.transposed_shear + c.bulk) * xi * xi + c.gamma;
      sources.add(1, r.energy, 0);
      sources.add(
        c.momentum_weight, r.amplitudes.block(along, 0, 1, n_amplitudes), 1);
      const Matrix solution = symbol.inverse() * sources;
      const Row    drift    = solution.block(1, 0, 1, n_amplitudes);

      change.add(1, solution.block(0, 0, 1, n_amplitudes), theta);
      change.add(-c.dilatation * xi, drift, theta);
      change.add(c.dilatation * xi, drift, exchange);
      change.add(1, drift, along);
      change(across, across) = c.momentum_weight *
                               r.amplitudes(across, across) /
                               (c.shear * xi * xi + c.gamma);
      return change;
    }

    /** The logarithm of the spectral radius of I + @p step. */
    double
    log_radius(const Matrix &step)
    {
      double largest = -infinity;
      for (const std::complex<double> &value : step.eigenvalues())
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
    const Material scaled = Scales(material, wavelength).scaled(material);
    const ClosureCoefficients coefficients(closure, scaled, 1);
    const Residual residual  = sweep_residual(scaled, coefficients, 2 * pi);
    Matrix         corrected = correction(coefficients, residual, 2 * pi);
    corrected.add(1, residual.amplitudes);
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
