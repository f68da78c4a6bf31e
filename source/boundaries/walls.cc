#include <phonon_gsis/base/errors.h>

#include "boundaries/prescribed_wall.h"
#include "boundaries/walls.h"
#include "input/formula.h"
#include "materials/bulk_tensors.h"
#include "support/parallel.h"
#include "support/text.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  using Type = BoundaryCondition::Type;

  namespace
  {
    [[noreturn]] void
    refuse_temperature(const double       temperature,
                       const std::string &place,
                       const std::string &entry)
    {
      throw InputError(
        entry,
        concat("the temperature is ",
               temperature,
               " K",
               place,
               ", but must be positive. Temperatures are absolute: write T0 - "
               "0.5 for half a kelvin below the reference."));
    }

    Projection::Data
    function_of(const Boundaries::Wall &given)
    {
      const BoundaryCondition &condition = *given.condition;
      const bool               absorbs   = condition.type() == Type::absorbing;
      const auto *const        built_in =
        dynamic_cast<const PrescribedWall *>(&condition);
      const ScalarFunction by_condition = [&condition,
                                           absorbs](const Vector3 &x) {
        return absorbs ? condition.temperature(x) : condition.heat_flux(x);
      };
      return {built_in != nullptr ? built_in->function : by_condition,
              concat(absorbs ? "the temperature of " : "the heat flux through ",
                     quote(given.boundary)),
              0,
              built_in != nullptr && built_in->is_constant};
    }

    /** Take an @p amount off each mode at point @p k of all rows. */
    void
    lower(const FaceValues   values,
          const unsigned int k,
          const std::size_t  n_modes,
          const double       amount)
    {
      for (std::size_t row = 0; row < values.n_rows; ++row)
        as_vector(values(row, k), n_modes).array() -= amount;
    }
  } // namespace

  Walls::Walls(const PhaseSpace                    &phase_space,
               const std::vector<Boundaries::Wall> &conditions,
               const std::vector<Material>         &materials,
               const Scales                        &scales,
               const Projection                    &projection,
               const bool                           is_steady,
               const std::optional<double>          start)
    : base_temperature(materials[0].reference_temperature)
    , phase_space(phase_space)
    , materials(materials)
    , flux_unit(scales.heat_flux())
  {
    phase_space.grid.ranks.together([&] {
      for (const unsigned int f : phase_space.order.wall_faces)
        {
          const Face             &face  = phase_space.grid.faces[f];
          const Boundaries::Wall &given = conditions[face.patch[0]];
          const bool              is_directional =
            given.condition->type() == Type::directional;

          Wall wall{f,
                    given.condition.get(),
                    &directions_at(face, is_directional, given.entry),
                    inflows.size(),
                    {}};

          wall.is_plain_mirror =
            given.condition == specular_wall() &&
            !wall.directions->images.empty() &&
            !has_phonons(phase_space.medium_at(f, 0)) &&
            modes_at(wall).size() == phase_space.media.width;
          if (is_directional)
            wall.specularity =
              wall.is_plain_mirror ? 1 : measure_specularity(wall);
          if (!wall.absorbs())
            {
              set_heat_transfer(wall, given.entry);
              add_inflows(wall);
            }
          has_ambient = has_ambient || !wall.transfer.empty();
          all.push_back(std::move(wall));
        }
    });
    has_ambient =
      phase_space.grid.ranks.any(has_ambient || phase_space.media.has_loss);
    std::transform(conditions.begin(),
                   conditions.end(),
                   std::back_inserter(functions),
                   function_of);
    choose_base_temperature(conditions, is_steady, start);
    for (unsigned int patch = 0; patch < conditions.size(); ++patch)
      prescribe(patch, conditions[patch], projection, start);
  }

  const WallDirections &
  Walls::directions_at(const Face        &face,
                       const bool         with_mirror,
                       const std::string &entry)
  {
    std::array<double, 5> key = {
      {0,
       0,
       0,
       (with_mirror ? 1. : 0.) + (face.is_warped ? 2. : 0.),
       double(face.region[0])}};
    for (unsigned int d = 0; d < 3; ++d)
      key[d] = std::round(1e13 * face.normal[d]);
    const Medium &medium = phase_space.media[face.region[0]];
    if (with_mirror && has_phonons(medium) && direction_sets.count(key) == 0 &&
        !is_mirror_plane(medium, face.normal))
      throw InputError(entry,
                       "the wall with the normal " +
                         point_text(face.normal, phase_space.grid.dimension) +
                         " is no mirror plane of the crystal, so a phonon has "
                         "no image in it. Turn the crystal with Material/Axes, "
                         "or make the wall Diffuse or Periodic.");
    return direction_sets.try_emplace(key, face, medium, with_mirror)
      .first->second;
  }

  void
  Walls::choose_base_temperature(
    const std::vector<Boundaries::Wall> &conditions,
    const bool                           is_steady,
    const std::optional<double>          start)
  {
    const Grid                 &grid = phase_space.grid;
    std::vector<ScalarFunction> temperatures;
    temperatures.reserve(functions.size());
    for (const Projection::Data &data : functions)
      temperatures.push_back(at_time(data.function, start));

    double least = infinity, most = 0;
    grid.ranks.together([&] {
      for (const Wall &wall : all)
        for (unsigned int k = 0; wall.absorbs() && k < grid.n_face_points; ++k)
          {
            const Vector3 &x = grid.point(wall.face, k).position;
            const double   temperature =
              temperatures[grid.faces[wall.face].patch[0]](x);
            if (!(temperature > 0 && std::isfinite(temperature)))
              refuse_temperature(
                temperature,
                " at " + point_text(x, grid.dimension) + " m",
                conditions[grid.faces[wall.face].patch[0]].entry);
            least = std::min(least, temperature);
            most  = std::max(most, temperature);
          }
    });
    lowest_temperature = grid.ranks.min(least);
    most               = grid.ranks.max(most);
    if (has_ambient)
      lowest_temperature = std::min(lowest_temperature, base_temperature);
    else if (most > 0 && is_steady)
      base_temperature = (lowest_temperature + most) / 2;
  }

  Projection::Result
  Walls::project(const unsigned int          patch,
                 const Projection           &projection,
                 const std::optional<double> time,
                 std::vector<std::size_t>   &places) const
  {
    std::vector<unsigned int> faces;
    for (std::size_t w = 0; w < all.size(); ++w)
      if (phase_space.grid.faces[all[w].face].patch[0] == patch)
        faces.push_back(all[places.emplace_back(w)].face);

    Projection::Data data     = functions[patch];
    data.function             = at_time(data.function, time);
    Projection::Result result = projection.onto_faces(data, faces);
    // The offset of a steady wall may be so far from it that their sum rounds
    // to 0.
    const double offset = data.offset * (time ? 1 : 1 + 1e-12);
    if (offset == 0)
      for (double &value : result.values)
        value /= flux_unit;
    else if (offset + result.totals.least <= 0)
      refuse_temperature(
        data.offset + result.totals.least,
        concat(" in ", data.name, time ? concat(" at t = ", *time, " s") : ""),
        "Boundaries/Isothermal");
    return result;
  }

  void
  Walls::prescribe(const unsigned int          patch,
                   const Boundaries::Wall     &given,
                   const Projection           &projection,
                   const std::optional<double> start)
  {
    const Grid       &grid    = phase_space.grid;
    const bool        absorbs = given.condition->type() == Type::absorbing;
    Projection::Data &data    = functions[patch];
    data.offset               = absorbs ? base_temperature : 0;

    std::vector<std::size_t> places;
    const auto [values, totals] = project(patch, projection, start, places);
    const double *value         = values.data();
    for (const std::size_t w : places)
      for (unsigned int k = 0; k < grid.n_face_points; ++k, ++value)
        {
          // The flux q raises all that enters by q / (G + h).
          Wall &wall = all[w];
          wall.prescribed.push_back(*value);
          wall.gains.push_back(
            absorbs ? 1 :
                      1 / (ballistic_conductance(wall, k) +
                           (wall.transfer.empty() ? 0 : wall.transfer[k])));
          wall.heat_input +=
            absorbs ? 0 : *value * grid.point(wall.face, k).weight;
          wall.gross_heat_input +=
            absorbs ? 0 : std::abs(*value) * grid.point(wall.face, k).weight;
        }

    // The sum would round, so it counts only where it is clearly less.
    if (absorbs &&
        totals.least < lowest_temperature - base_temperature * (1 + 1e-12))
      lowest_temperature = base_temperature + totals.least;
    if (absorbs)
      return;

    heat_input_error += totals.error / flux_unit;
    if (dynamic_cast<const PrescribedWall *>(given.condition.get()) !=
          nullptr &&
        !data.is_constant && !depends_on_time(data.function))
      projection.require_effect(data, totals.gross / flux_unit);
  }

  std::vector<double>
  Walls::loads_at(const std::optional<double> time,
                  const Projection           &projection) const
  {
    std::vector<double> loads;
    for (const Wall &wall : all)
      loads.insert(loads.end(), wall.prescribed.begin(), wall.prescribed.end());

    const std::size_t n = phase_space.grid.n_face_points;
    for (unsigned int patch = 0; patch < functions.size(); ++patch)
      if (time && depends_on_time(functions[patch].function))
        {
          std::vector<std::size_t>  places;
          const std::vector<double> values =
            project(patch, projection, time, places).values;
          for (std::size_t i = 0; i < places.size(); ++i)
            std::copy_n(&values[i * n], n, &loads[places[i] * n]);
        }
    return loads;
  }

  double
  Walls::ballistic_conductance(const Wall &wall, const unsigned int k) const
  {
    const Medium &medium      = phase_space.medium_at(wall.face, 0);
    double        conductance = 0;
    for (const unsigned int j : wall.directions->incoming)
      conductance -= medium.directions[j].weight *
                     dot(medium.directions[j].s,
                         phase_space.grid.point(wall.face, k).normal) *
                     medium.along(j).total_flux;
    return conductance;
  }

  // A wall that sends back the mean e loses h e = G (o - e) of the mean outflow
  // o.
  void
  Walls::set_heat_transfer(Wall &wall, const std::string &entry) const
  {
    std::vector<double> coefficients;
    for (const Vector3 &x : phase_space.grid.positions(wall.face, 0))
      if (const double h = coefficients.emplace_back(
            wall.condition->heat_transfer_coefficient(x));
          !(h >= 0 && h < infinity))
        throw InputError(entry,
                         concat("the heat transfer coefficient is ",
                                h,
                                " W/(m^2 K) at ",
                                point_text(x, phase_space.grid.dimension),
                                " m, but must not be negative."));
    if (*std::max_element(coefficients.begin(), coefficients.end()) == 0)
      return;

    for (unsigned int k = 0; k < coefficients.size(); ++k)
      {
        const double h =
          wall.transfer.emplace_back(coefficients[k] / flux_unit);
        wall.lost_shares.push_back(h / (ballistic_conductance(wall, k) + h));
      }
  }

  /**
   * Reflect a drift along the wall and see how much comes back. A mirror whose
   * images are not in the set has a little friction, which the synthetic system
   * must know.
   */
  double
  Walls::measure_specularity(const Wall &wall) const
  {
    const Medium                 &medium = phase_space.medium_at(wall.face, 0);
    const std::vector<Direction> &directions = medium.directions;
    const Vector3 &normal    = phase_space.grid.faces[wall.face].normal;
    const Vector3  tangent   = normalized(cross(
      normal, std::abs(normal[2]) < 0.9 ? Vector3(0, 0, 1) : Vector3(1, 0, 0)));
    const bool     has_drift = medium.has_normal_scattering();

    double sent = 0, returned = 0;
    for (unsigned int d = 1; d < phase_space.grid.dimension; ++d)
      {
        const Vector3   along   = d == 1 ? tangent : cross(normal, tangent);
        const FaceArray outflow = phase_space.face_array(directions.size()),
                        inflow  = phase_space.face_array(
                          wall.directions->incoming.size());
        for (std::size_t j = 0; j < directions.size(); ++j)
          for (unsigned int m = 0; m < medium.modes.size(); ++m)
            {
              const Mode  &mode  = medium.along(j).modes[m];
              const double value = has_drift ?
                                     mode.slowness * mode.normal_share() *
                                       dot(medium.drift_axis(j, m), along) :
                                     dot(directions[j].s, along);
              for (unsigned int k = 0; k < outflow.n_points; ++k)
                outflow(j, k)[m] = value;
            }
        Reflection(
          phase_space, modes_at(wall), wall.face, *wall.directions, outflow)
          .apply(*wall.condition, inflow);

        for (std::size_t i = 0; i < wall.directions->incoming.size(); ++i)
          for (unsigned int m = 0; m < medium.modes.size(); ++m)
            {
              const unsigned int j = wall.directions->incoming[i];
              const double       momentum =
                directions[j].weight * std::abs(dot(directions[j].s, normal)) *
                medium.along(j).flux_weights[m] * outflow(j)[m];
              sent += momentum * outflow(j)[m];
              returned += momentum * inflow(i)[m];
            }
      }
    return sent > 0 ? std::clamp(returned / sent, 0., 1.) : 0;
  }

  void
  Walls::add_inflows(const Wall &wall)
  {
    const double p = wall.specularity;
    const double lost =
      std::accumulate(wall.lost_shares.begin(), wall.lost_shares.end(), 0.) /
      phase_space.grid.n_face_points;
    if (wall.condition->type() == Type::directional)
      for (const unsigned int j : wall.directions->incoming)
        add_inflow(phase_space, wall.face, 0, {j});
    else
      add_inflow(phase_space, wall.face, 0, wall.directions->incoming);
    for (std::size_t i = wall.first_inflow; i < inflows.size(); ++i)
      {
        inflows[i].drift_response       = 2 * p / (1 + p);
        inflows[i].temperature_response = (1 - lost) / (1 - lost / 2);
      }
  }

  std::size_t
  Walls::n_inflows(const std::size_t wall) const
  {
    return (wall + 1 < all.size() ? all[wall + 1].first_inflow :
                                    inflows.size()) -
           all[wall].first_inflow;
  }

  void
  Walls::impose(const FaceTemperatures &theta,
                const ConstFaceValues   lagged,
                const FaceValues        face_fluxes) const
  {
    parallel_for(all.size(), [&](const std::size_t w) {
      const Wall       &wall  = all[w];
      const std::size_t count = n_inflows(w);
      for (unsigned int k = 0; k < lagged.n_points; ++k)
        {
          const double local = theta.value(wall.face, 0, k);
          const double given = wall.gains[k] * load(theta, w, k);
          for (std::size_t i = 0; i < wall.directions->incoming.size(); ++i)
            {
              double *const g = face_fluxes(
                phase_space.order.wall_flux(w, wall.directions->incoming[i]),
                k);
              if (count == 0)
                {
                  std::fill_n(g, lagged.width, given - local);
                  continue;
                }
              const double *const f =
                lagged(wall.first_inflow + (count > 1 ? i : 0), k);
              for (unsigned int m = 0; m < lagged.width; ++m)
                g[m] = (f[m] - local) + given;
            }
        }
    });
  }

  Reflection
  Walls::reflection_of(const std::size_t     w,
                       const ConstFaceValues face_fluxes) const
  {
    return {phase_space,
            modes_at(all[w]),
            all[w].face,
            *all[w].directions,
            face_fluxes.rows(phase_space.order.wall_flux(w, 0),
                             phase_space.n_directions())};
  }

  void
  Walls::reflect(const ConstFaceValues face_fluxes,
                 const FaceValues      lagged) const
  {
    parallel_for(all.size(), [&](const std::size_t w) {
      const Wall &wall = all[w];
      if (wall.absorbs())
        return;

      const FaceValues inflow = lagged.rows(wall.first_inflow, n_inflows(w));
      if (wall.is_plain_mirror)
        {
          for (std::size_t i = 0; i < inflow.n_rows; ++i)
            std::copy_n(face_fluxes(phase_space.order.wall_flux(
                          w, wall.directions->images[i])),
                        inflow.row_size(),
                        inflow(i));
          return;
        }

      Reflection reflection = reflection_of(w, face_fluxes);
      reflection.apply(*wall.condition, inflow);
      for (unsigned int k = 0; k < wall.lost_shares.size(); ++k)
        lower(inflow,
              k,
              modes_at(wall).size(),
              wall.lost_shares[k] * reflection.mean_outflow(k));
    });
  }

  void
  Walls::residual(const FaceTemperatures &theta,
                  const ConstFaceValues   lagged,
                  const ConstFaceValues   face_fluxes,
                  const FaceValues        residual) const
  {
    reflect(face_fluxes, residual);
    subtract_given(phase_space, theta, lagged, residual);
    for (std::size_t w = 0; w < all.size(); ++w)
      for (unsigned int k = 0; k < all[w].lost_shares.size(); ++k)
        lower(residual.rows(all[w].first_inflow, n_inflows(w)),
              k,
              modes_at(all[w]).size(),
              all[w].lost_shares[k] * theta.value(all[w].face, 0, k));
  }

  // A reflecting wall passes just the heat that is prescribed, less h e.
  void
  Walls::add_heat_flows(const FaceTemperatures &theta,
                        const ConstFaceValues   face_fluxes,
                        std::vector<double>    &flows) const
  {
    parallel_for(all.size(), [&](const std::size_t w) {
      const Wall &wall = all[w];
      for (unsigned int k = 0; !wall.absorbs() && k < face_fluxes.n_points; ++k)
        flows[2 * wall.face] +=
          load(theta, w, k) * phase_space.grid.point(wall.face, k).weight;
      for (unsigned int k = 0; k < wall.transfer.size(); ++k)
        flows[2 * wall.face] -=
          wall.transfer[k] * phase_space.grid.point(wall.face, k).weight *
          ((1 - wall.lost_shares[k]) *
             (theta.value(wall.face, 0, k) +
              reflection_of(w, face_fluxes).mean_outflow(k)) +
           wall.gains[k] * load(theta, w, k));
      for (unsigned int j = 0; wall.absorbs() && j < phase_space.n_directions();
           ++j)
        flows[2 * wall.face] -=
          heat_through(phase_space,
                       wall.face,
                       j,
                       face_fluxes(phase_space.order.wall_flux(w, j)));
    });
  }
} // namespace PhononGSIS::detail
