#include <phonon_gsis/base/errors.h>

#include "materials/coefficients.h"
#include "materials/medium.h"

#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    Moment
    scalar_moment(std::vector<double> Spectrum::*weights,
                  const bool                     directional = false)
    {
      return {[weights](const Medium      &medium,
                        const unsigned int j,
                        const unsigned int m) {
                return (medium.along(j).*weights)[m];
              },
              directional};
    }
  } // namespace

  double
  Spectrum::flux_of(const double *by_mode) const
  {
    return std::transform_reduce(
      flux_weights.begin(), flux_weights.end(), by_mode, 0.);
  }

  Medium::Medium(Material               material,
                 std::vector<Direction> usual_directions,
                 const unsigned int     mesh_dimension,
                 const double           loss_rate)
    : Spectrum{std::move(material)}
    , directions(std::move(usual_directions))
    , loss_rate(loss_rate)
  {
    if (crystal && !directions.empty())
      {
        table = std::make_shared<const CrystalTable>(
          *this, directions, mesh_dimension);
        directions = table->directions;
        for (const CrystalTable::Row &row : table->rows)
          by_direction.push_back(
            {{row.modes, reference_temperature, dimension}});
      }

    Tensor3 momentum = Tensor3::Zero();
    for (unsigned int j = 0; j < n_spectra(); ++j)
      for (unsigned int m = 0; m < modes.size(); ++m)
        {
          const Mode  &mode = along(j).modes[m];
          const double C    = (table ? directions[j].weight : 1) *
                           mode.heat_capacity,
                       inertia =
                         C * mode.normal_rate * mode.slowness * mode.slowness;
          total_capacity += C;
          resistive_weight += C * mode.resistive_rate;
          normal_weight += C * mode.normal_rate;
          momentum_weight += inertia / dimension;
          if (table)
            momentum += inertia * outer(drift_axis(j, m), drift_axis(j, m));
        }
    if (table && normal_weight > 0)
      {
        momentum =
          mapped(projection(mesh_dimension), momentum / momentum_weight);
        if (!(principal_values(momentum)[mesh_dimension - 1] > 1e-10))
          throw InputError(
            "Material",
            "the wave vectors of the phonons with normal scattering do not "
            "span all directions, so they define no drift.");
        drift_map = power(momentum, -1);
      }

    tabulate(*this);
    for (Spectrum &spectrum : by_direction)
      tabulate(spectrum);
  }

  void
  Medium::tabulate(Spectrum &spectrum) const
  {
    spectrum.total_flux = ballistic_flux_scale(spectrum);
    for (const Mode &mode : spectrum.modes)
      {
        const double C = mode.heat_capacity, v = mode.velocity,
                     a   = mode.slowness;
        const double r_R = mode.resistive_rate, r_N = mode.normal_rate;

        spectrum.flux_weights.push_back(C * v);
        spectrum.extinction.push_back((r_R + r_N + loss_rate) / v);

        spectrum.emission[exchange].push_back(r_N / v);
        spectrum.emission[drift].push_back(a * r_N / v);
        spectrum.emission[heating].push_back(1 / (v * total_capacity));

        spectrum.in_theta.push_back(C / total_capacity);
        spectrum.in_theta_R.push_back(
          resistive_weight > 0 ? C * r_R / resistive_weight :
          normal_weight > 0    ? C * r_N / normal_weight :
                                 spectrum.in_theta.back());
        spectrum.in_theta_N.push_back(normal_weight > 0 ?
                                        C * r_N / normal_weight :
                                        spectrum.in_theta_R.back());
        spectrum.in_drift.push_back(
          normal_weight > 0 ? C * r_N * a / momentum_weight : 0);
      }
  }

  Vector3
  Medium::drift_weight(const unsigned int direction,
                       const unsigned int mode) const
  {
    return along(direction).in_drift[mode] *
           (drift_map * drift_axis(direction, mode));
  }

  double
  Medium::wave_cosine(const unsigned int direction,
                      const unsigned int mode,
                      const Vector3     &normal) const
  {
    return table ?
             std::sqrt(std::abs(dot(
               normal, table->rows[direction].wave_spreads[mode] * normal))) :
             std::abs(dot(directions[direction].s, normal));
  }

  std::vector<double>
  Medium::conductances(const Vector3 &normal) const
  {
    std::vector<double> shares(n_spectra()), result;
    for (unsigned int j = 0; j < directions.size(); ++j)
      shares[j % shares.size()] +=
        directions[j].weight * std::abs(dot(directions[j].s, normal)) / 2;
    for (unsigned int j = 0; j < shares.size(); ++j)
      add_scaled(shares[j], along(j).flux_weights, result);
    return result;
  }

  double
  Medium::inflow_share(const Vector3 &normal) const
  {
    return table ? as_vector(conductances(normal)).sum() / total_flux :
                   detail::inflow_share(*this);
  }

  Media::Media(std::vector<Medium> by_region, const unsigned int mesh_dimension)
    : std::vector<Medium>(std::move(by_region))
    , temperature(scalar_moment(&Spectrum::in_theta))
  {
    for (const Medium &medium : *this)
      {
        width       = std::max<unsigned int>(width, medium.modes.size());
        has_drift   = has_drift || medium.normal_weight > 0;
        has_loss    = has_loss || medium.loss_rate > 0;
        has_crystal = has_crystal || medium.table;
        if (medium.normal_weight > 0 && medium.resistive_weight > 0)
          n_temperatures = 2;
      }

    collision_moments = {scalar_moment(&Spectrum::in_theta_R)};
    if (n_temperatures == 2)
      collision_moments.push_back(scalar_moment(&Spectrum::in_theta_N));
    if (has_drift && !has_crystal)
      collision_moments.push_back(scalar_moment(&Spectrum::in_drift, true));
    for (unsigned int d = 0; has_drift && has_crystal && d < mesh_dimension;
         ++d)
      collision_moments.push_back(
        {[d](const Medium &medium, const unsigned int j, const unsigned int m) {
          return medium.drift_weight(j, m)[d];
        }});
  }

  Moment
  Media::heat_flux(const std::string &branch)
  {
    return {[branch](const Medium      &medium,
                     const unsigned int j,
                     const unsigned int m) {
              return branch.empty() || medium.modes[m].branch == branch ?
                       medium.along(j).flux_weights[m] :
                       0;
            },
            true};
  }
} // namespace PhononGSIS::detail
