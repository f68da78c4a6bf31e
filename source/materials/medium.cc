#include "materials/coefficients.h"
#include "materials/medium.h"

#include <numeric>

namespace PhononGSIS::detail
{
  Medium::Medium(Material material)
    : Material(std::move(material))
    , resistive_weight(
        sum([](const Mode &m) { return m.heat_capacity * m.resistive_rate; }))
    , normal_weight(
        sum([](const Mode &m) { return m.heat_capacity * m.normal_rate; }))
    , momentum_weight(sum([](const Mode &m) {
                        return m.heat_capacity * m.normal_rate * m.slowness *
                               m.slowness;
                      }) /
                      dimension)
  {
    const double total_capacity = heat_capacity(*this);
    Moment       theta_R, theta_N, U{{}, true};
    for (const Mode &mode : modes)
      {
        const double C = mode.heat_capacity, v = mode.velocity,
                     a   = mode.slowness;
        const double r_R = mode.resistive_rate, r_N = mode.normal_rate;
        flux_weights.push_back(C * v);
        extinction.push_back((r_R + r_N) / v);
        emission[exchange].push_back(r_N / v);
        emission[drift].push_back(a * r_N / v);
        emission[heating].push_back(1 / v);

        theta_R.weights.push_back(C * r_R / resistive_weight);
        theta_N.weights.push_back(C * r_N / normal_weight);
        U.weights.push_back(C * r_N * a / momentum_weight);
        temperature.weights.push_back(C / total_capacity);
      }

    if (resistive_weight > 0)
      collision_moments.push_back(theta_R);
    if (normal_weight > 0)
      collision_moments.insert(collision_moments.end(), {theta_N, U});
    if (collision_moments.empty())
      collision_moments.push_back(temperature);
  }

  double
  Medium::flux_of(const double *by_mode) const
  {
    return std::transform_reduce(
      flux_weights.begin(), flux_weights.end(), by_mode, 0.);
  }

  Moment
  Medium::heat_flux(const std::string &branch) const
  {
    Moment moment{flux_weights, true};
    for (std::size_t m = 0; m < modes.size(); ++m)
      if (!branch.empty() && modes[m].branch != branch)
        moment.weights[m] = 0;
    return moment;
  }
} // namespace PhononGSIS::detail
