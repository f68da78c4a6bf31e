#include "materials/coefficients.h"
#include "support/constants.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** The sum of C @p term over the modes that hold any heat. */
    template <typename Term>
    double
    weighted_sum(const Material &material, const Term &term)
    {
      return material.sum([&](const Mode &m) {
        return m.heat_capacity > 0 ? m.heat_capacity * term(m) : 0;
      });
    }

    double
    square(const double x)
    {
      return x * x;
    }
  } // namespace

  double
  heat_capacity(const Material &material)
  {
    return material.sum([](const Mode &m) { return m.heat_capacity; });
  }

  double
  ballistic_flux_scale(const Material &material)
  {
    return weighted_sum(material, [](const Mode &m) { return m.velocity; });
  }

  double
  inflow_share(const Material &material)
  {
    return material.dimension == 2 ? 1 / pi : 0.25;
  }

  double
  mean_relaxation_length(const Material &material)
  {
    return weighted_sum(material,
                        [](const Mode &m) { return m.mean_free_path(); }) /
           heat_capacity(material);
  }

  CombinedCoefficients::CombinedCoefficients(const Material &material)
  {
    const double d   = material.dimension;
    const auto   sum = [&](const auto &term) {
      return weighted_sum(material, term);
    };

    kappa =
      sum([](const Mode &m) { return m.velocity * m.mean_free_path(); }) / d;
    b = sum([](const Mode &m) {
          return m.velocity * m.slowness * m.normal_share();
        }) /
        d;
    gamma = sum([](const Mode &m) {
              return square(m.slowness) * m.resistive_rate * m.normal_share();
            }) /
            d;
    mu =
      sum([](const Mode &m) {
        return m.normal_rate > 0 ?
                 square(m.slowness * m.velocity * m.normal_share()) / m.rate() :
                 0;
      }) /
      (d * (d + 2));
  }

  double
  CombinedCoefficients::collective_conductivity() const
  {
    return b != 0 ? b * b / gamma : 0;
  }

  double
  CombinedCoefficients::bulk_conductivity() const
  {
    return kappa + collective_conductivity();
  }

  NormalCoefficients::NormalCoefficients(const Material &material)
  {
    const double d   = material.dimension;
    const double T0  = material.reference_temperature;
    const auto   sum = [&](const auto &term) {
      return weighted_sum(material, term);
    };
    const auto va    = [](const Mode &m) { return m.velocity * m.slowness; };
    const auto times = [](const Mode &m) {
      return m.resistive_rate / m.normal_rate;
    }; // tau_N / tau_R

    C_V     = heat_capacity(material);
    C_tau_R = sum([](const Mode &m) { return m.resistive_rate; });
    C_tau_N = sum([](const Mode &m) { return m.normal_rate; });
    C1_tau_N =
      sum([](const Mode &m) { return square(m.slowness) * m.normal_rate; });
    C1_tau_R =
      sum([](const Mode &m) { return square(m.slowness) * m.resistive_rate; });
    C_vk = sum(va);
    C_k  = sum([](const Mode &m) { return square(m.slowness); });

    const double tau_va =
      sum([&](const Mode &m) { return va(m) / m.normal_rate; });
    const double times_va =
      sum([&](const Mode &m) { return times(m) * va(m); });

    kappa_N =
      (sum([](const Mode &m) { return square(m.velocity) / m.normal_rate; }) -
       C_vk / C_k * tau_va) /
      d;
    eta = (times_va - C_vk / C_k * sum([&](const Mode &m) {
                        return times(m) * square(m.slowness);
                      })) /
          d;
    mu1_N = T0 / (d * (d + 2)) *
            sum([&](const Mode &m) { return square(va(m)) / m.normal_rate; });
    mu2_N = T0 / (d * d) * C_vk / C_V * tau_va;
    gamma = C_tau_R > 0 ?
              T0 / (d * C_tau_R) * (C_vk / C_V * sum(times) - times_va) :
              0;
  }
} // namespace PhononGSIS::detail
