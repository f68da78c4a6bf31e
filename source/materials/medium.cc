#include "materials/coefficients.h"
#include "materials/medium.h"

#include <numeric>

namespace PhononGSIS::detail
{
  Medium::Medium(Material material, const double loss_rate)
    : Material(std::move(material))
    , loss_rate(loss_rate)
    , total_capacity(heat_capacity(*this))
    , total_flux(ballistic_flux_scale(*this))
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
    for (const Mode &mode : modes)
      {
        const double C = mode.heat_capacity, v = mode.velocity,
                     a   = mode.slowness;
        const double r_R = mode.resistive_rate, r_N = mode.normal_rate;

        flux_weights.push_back(C * v);
        extinction.push_back((r_R + r_N + loss_rate) / v);
        emission[exchange].push_back(r_N / v);
        emission[drift].push_back(a * r_N / v);
        emission[heating].push_back(1 / (v * total_capacity));

        in_theta.push_back(C / total_capacity);
        in_theta_R.push_back(resistive_weight > 0 ? C * r_R / resistive_weight :
                             normal_weight > 0    ? C * r_N / normal_weight :
                                                    in_theta.back());
        in_theta_N.push_back(normal_weight > 0 ? C * r_N / normal_weight :
                                                 in_theta_R.back());
        in_drift.push_back(normal_weight > 0 ? C * r_N * a / momentum_weight :
                                               0);
      }
  }

  double
  Medium::flux_of(const double *by_mode) const
  {
    return std::transform_reduce(
      flux_weights.begin(), flux_weights.end(), by_mode, 0.);
  }

  Media::Media(std::vector<Medium> by_region)
    : std::vector<Medium>(std::move(by_region))
  {
    for (const Medium &medium : *this)
      {
        width     = std::max<unsigned int>(width, medium.modes.size());
        has_drift = has_drift || medium.normal_weight > 0;
        has_loss  = has_loss || medium.loss_rate > 0;
        if (medium.normal_weight > 0 && medium.resistive_weight > 0)
          n_temperatures = 2;
      }

    temperature       = moment(&Medium::in_theta, false);
    collision_moments = {moment(&Medium::in_theta_R, false)};
    if (n_temperatures == 2)
      collision_moments.push_back(moment(&Medium::in_theta_N, false));
    if (has_drift)
      collision_moments.push_back(moment(&Medium::in_drift, true));
  }

  Moment
  Media::moment(std::vector<double> Medium::*weights,
                const bool                   directional) const
  {
    Moment result{std::vector<double>(size() * width), directional};
    for (std::size_t region = 0; region < size(); ++region)
      std::copy((at(region).*weights).begin(),
                (at(region).*weights).end(),
                &result.weights[region * width]);
    return result;
  }

  Moment
  Media::heat_flux(const std::string &branch) const
  {
    Moment result = moment(&Medium::flux_weights, true);
    for (std::size_t region = 0; region < size(); ++region)
      for (std::size_t m = 0; m < at(region).modes.size(); ++m)
        if (!branch.empty() && at(region).modes[m].branch != branch)
          result.weights[region * width + m] = 0;
    return result;
  }
} // namespace PhononGSIS::detail
