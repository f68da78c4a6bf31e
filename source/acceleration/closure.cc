#include <phonon_gsis/base/errors.h>

#include "acceleration/closure.h"
#include "materials/coefficients.h"
#include "support/constants.h"

#include <cmath>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * Rough walls end a long flight after about half a chord, lambda. They act
     * on short flights through the viscosity already, so the added rate is
     *
     *   (v / lambda) / (1 + lambda / l)^2.
     */
    double
    wall_rate(const Mode &mode, const double chord)
    {
      const double path = chord / 2;
      return mode.velocity / path /
             std::pow(1 + path / mode.mean_free_path(), 2);
    }

    /**
 * The directions to sum over. For an isotropic medium, the axes of a hexagon or an
 * icosahedron give the exact means of up to four factors s.
 */
    std::vector<Direction>
    directions_for_sums(const Medium &medium)
    {
      if (medium.table)
        return medium.directions;
      std::vector<Direction> axes;
      const double           golden = (1 + std::sqrt(5.)) / 2;
      for (unsigned int d = 0; d < 3; ++d)
        if (medium.dimension == 2)
          axes.push_back(
            {{std::cos(d * pi / 3), std::sin(d * pi / 3), 0}, 1. / 3});
        else
          for (const double sign : {1., -1.})
            {
              Vector3 corner;
              corner[d]           = sign;
              corner[(d + 1) % 3] = golden;
              axes.push_back({normalized(corner), 1. / 6});
            }
      return axes;
    }

    /** Call @p add(C times the weight, spectrum, mode, s, unit vector along a) for each term of a sum. */
    template <typename Add>
    void
    for_each_phonon(const Medium &medium, const Add &add)
    {
      const std::vector<Direction> directions = directions_for_sums(medium);
      for (unsigned int j = 0; j < directions.size(); ++j)
        for (unsigned int m = 0; m < medium.modes.size(); ++m)
          add(directions[j].weight * medium.along(j).modes[m].heat_capacity,
              medium.table ? j : 0,
              m,
              directions[j].s,
              medium.table ? medium.drift_axis(j, m) : directions[j].s);
    }

    /** What should be zero by symmetry need not be assembled. */
    template <typename Tensor>
    void
    drop_rounding_errors(Tensor &tensor)
    {
      tensor =
        (tensor.array().abs() > 1e-14 * tensor.norm()).select(tensor, 0).eval();
    }

    void
    set_combined(const Medium               &medium,
                 const Complex               rate,
                 const std::optional<double> chord,
                 const double                range,
                 ClosureCoefficients        &c)
    {
      // The smoothest errors have a wave number near 10 over the size. A mode
      // whose free path is longer flies through them, and carries no more than
      // one of that length.
      const double heat_length  = chord ? 0.1 : infinity,
                   drift_length = chord ? 0.1 * std::min(1., *chord) : infinity;

      for_each_phonon(
        medium,
        [&](const double       C,
            const unsigned int j,
            const unsigned int m,
            const Vector3     &s,
            const Vector3     &axis) {
          const Mode &given = medium.along(j).modes[m];
          Mode        mode{C,
                    given.velocity,
                    given.slowness,
                    given.rate() > 0 ? given.resistive_rate : given.velocity,
                    given.normal_rate};
          if (chord)
            mode.resistive_rate += wall_rate(mode, *chord);

          const Complex p =
            rate + mode.rate() * std::pow(mode.mean_free_path() / range, 2);
          const Complex time = 1. / (mode.rate() + p);
          c.mass += p * C * (c.shares[j].temperature[m] = mode.rate() * time);
          c.gamma +=
            C * mode.slowness *
            (c.shares[j].drift[m] = mode.slowness * mode.normal_rate * time) *
            (mode.resistive_rate + p) * outer(axis, axis);

          const double v = mode.velocity, t = std::abs(time),
                       e     = mode.rate() * t,
                       share = mode.slowness * mode.normal_rate * t;
          const Eigen::Matrix<double, 9, 1> stress = outer(s, axis).reshaped();
          c.kappa +=
            C * v * v * t * e * e / (1 + v * t / heat_length) * outer(s, s);
          c.b += C * v * share * e * outer(s, axis);
          c.mu += C * v * v * t * share * share / (1 + v * t / drift_length) *
                  stress.lazyProduct(stress.transpose());
        });
    }

    void
    set_normal(const Medium &material, ClosureCoefficients &c)
    {
      const NormalCoefficients paper(material);
      const double  d = material.dimension, T0 = material.reference_temperature;
      const Tensor3 one = projection(material.dimension);
      c.mass            = material.loss_rate * material.total_capacity;
      c.kappa           = paper.kappa_N * one;
      c.b               = paper.C_vk / d * one;
      c.gamma           = Complex(paper.C1_tau_R / d) * one;
      c.eta             = paper.eta;
      c.dilatation      = paper.gamma / T0;

      // A shear viscosity on grad U and a bulk one on div U have the divergence of the published
      // stress, whose negative bulk viscosity would make HDG unstable.
      c.mu = paper.mu1_N / T0 * ClosureCoefficients::Viscosity::Identity() +
             (2 * paper.mu1_N - paper.mu2_N) / T0 *
               one.reshaped().lazyProduct(one.reshaped().transpose());

      for (std::size_t m = 0; m < material.modes.size(); ++m)
        {
          c.shares[0].temperature[m] = 1;
          c.shares[0].drift[m]       = material.modes[m].slowness;
        }
    }
  } // namespace

  void
  require_closure(const Closure closure, const Material &material)
  {
    if (closure == Closure::normal && material.crystal)
      throw InputError("Solver/Closure",
                       "the normal closure is for isotropic materials. Set "
                       "Closure = combined.");
    if (closure == Closure::normal &&
        !std::isfinite(NormalCoefficients(material).kappa_N))
      throw InputError("Solver/Closure",
                       "the normal closure is undefined unless every mode has "
                       "normal scattering. Set Closure = combined.");
  }

  ClosureCoefficients::ClosureCoefficients(const Closure               closure,
                                           const Medium               &medium,
                                           const std::optional<double> chord,
                                           const Complex               rate,
                                           const double                range)
    : shares(medium.n_spectra(),
             {std::vector<Complex>(medium.modes.size()),
              std::vector<Complex>(medium.modes.size())})
  {
    require_closure(closure, medium);
    if (closure == Closure::combined)
      set_combined(medium, medium.loss_rate + rate, chord, range, *this);
    else
      set_normal(medium, *this);

    for_each_phonon(medium,
                    [&](const double       C,
                        const unsigned int j,
                        const unsigned int m,
                        const Vector3 & /*s*/,
                        const Vector3 &axis) {
                      const Mode &mode = medium.along(j).modes[m];
                      resistive_weight +=
                        C * mode.resistive_rate * shares[j].temperature[m];
                      normal_weight +=
                        C * mode.normal_rate * shares[j].temperature[m];
                      momentum_weight += C * mode.normal_rate * mode.slowness *
                                         shares[j].drift[m] * outer(axis, axis);
                    });
    drop_rounding_errors(kappa);
    drop_rounding_errors(b);
    drop_rounding_errors(mu);
    drop_rounding_errors(gamma);
    drop_rounding_errors(momentum_weight);
  }
} // namespace PhononGSIS::detail
