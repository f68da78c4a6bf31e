#include <phonon_gsis/base/errors.h>

#include "base/parallel.h"
#include "base/text.h"
#include "kinetic/prescribed_wall.h"
#include "kinetic/walls.h"

#include <algorithm>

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
  } // namespace

  Walls::Walls(const PhaseSpace                    &phase_space,
               const std::vector<Boundaries::Wall> &conditions,
               const Material                      &material,
               const Scales                        &scales,
               const Projection                    &projection)
    : base_temperature(material.reference_temperature)
    , phase_space(phase_space)
    , si_modes(material.modes)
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
                    &directions_at(face, is_directional),
                    inlets.size(),
                    {}};

          if (is_directional)
            wall.specularity = measure_specularity(wall);
          if (!wall.absorbs())
            add_inlets(wall);
          all.push_back(std::move(wall));
        }
    });
    choose_base_temperature(conditions);
    for (unsigned int patch = 0; patch < conditions.size(); ++patch)
      prescribe(patch, conditions[patch], scales, projection);
  }

  const WallDirections &
  Walls::directions_at(const Face &face, const bool with_mirror)
  {
    std::array<double, 4> key = {
      {0, 0, 0, (with_mirror ? 1. : 0.) + (face.is_warped ? 2. : 0.)}};
    for (unsigned int d = 0; d < 3; ++d)
      key[d] = std::round(1e13 * face.normal[d]);
    return direction_sets
      .try_emplace(key, face, phase_space.directions, with_mirror)
      .first->second;
  }

  void
  Walls::choose_base_temperature(
    const std::vector<Boundaries::Wall> &conditions)
  {
    const Grid &grid  = phase_space.grid;
    double      least = infinity, most = 0;
    grid.ranks.together([&] {
      for (const Wall &wall : all)
        for (unsigned int k = 0; wall.absorbs() && k < grid.n_face_points; ++k)
          {
            const Vector3 &x           = grid.point(wall.face, k).position;
            const double   temperature = wall.condition->temperature(x);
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
    if (most > 0)
      base_temperature = (lowest_temperature + most) / 2;
  }

  void
  Walls::prescribe(const unsigned int      patch,
                   const Boundaries::Wall &given,
                   const Scales           &scales,
                   const Projection       &projection)
  {
    const Grid               &grid = phase_space.grid;
    std::vector<Wall *>       walls;
    std::vector<unsigned int> faces;
    for (Wall &wall : all)
      if (grid.faces[wall.face].patch[0] == patch)
        faces.push_back(walls.emplace_back(&wall)->face);

    const BoundaryCondition &condition = *given.condition;
    const bool               absorbs   = condition.type() == Type::absorbing;
    const auto *const        built_in =
      dynamic_cast<const PrescribedWall *>(&condition);
    const ScalarFunction by_condition = [&](const Vector3 &x) {
      return absorbs ? condition.temperature(x) : condition.heat_flux(x);
    };
    const Projection::Data data{
      built_in != nullptr ? built_in->function : by_condition,
      concat(absorbs ? "the temperature of " : "the heat flux through ",
             quote(given.boundary)),
      absorbs ? base_temperature : 0};
    const auto [values, totals] = projection.onto_faces(data, faces);

    auto first = values.begin();
    for (Wall *const wall : walls)
      {
        wall->prescribed.assign(first, first + grid.n_face_points);
        first += grid.n_face_points;
        if (!absorbs)
          set_heat_fluxes(*wall, scales.heat_flux());
      }

    if (absorbs)
      {
        // The sum would round, so it counts only where it is clearly less.
        if (totals.least < lowest_temperature - base_temperature * (1 + 1e-12))
          lowest_temperature = base_temperature + totals.least;
        if (lowest_temperature <= 0)
          refuse_temperature(
            lowest_temperature, " on " + quote(given.boundary), given.entry);
        return;
      }
    heat_input_error += totals.error / scales.heat_flux();
    if (built_in != nullptr)
      projection.require_effect(data, totals.gross / scales.heat_flux());
  }

  // The flux q raises all that enters by q / (sum of C v w |s.n|), in which the
  // sum of C v is 1.
  void
  Walls::set_heat_fluxes(Wall &wall, const double flux_unit) const
  {
    for (unsigned int k = 0; k < wall.prescribed.size(); ++k)
      {
        const FacePoint &point           = phase_space.grid.point(wall.face, k);
        double           incoming_weight = 0;
        for (const unsigned int j : wall.directions->incoming)
          incoming_weight -= phase_space.directions[j].weight *
                             dot(phase_space.directions[j].s, point.normal);

        const double flux =
          wall.heat_fluxes.emplace_back(wall.prescribed[k] / flux_unit);
        wall.prescribed[k] = flux / incoming_weight;
        wall.heat_input += flux * point.weight;
        wall.gross_heat_input += std::abs(flux) * point.weight;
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
    const std::vector<Direction> &directions = phase_space.directions;
    const Vector3    &normal    = phase_space.grid.faces[wall.face].normal;
    const Vector3     tangent   = normalized(cross(
      normal, std::abs(normal[2]) < 0.9 ? Vector3(0, 0, 1) : Vector3(1, 0, 0)));
    const std::size_t port_size = phase_space.port_size();
    const bool        has_drift = phase_space.material.has_normal_scattering();

    double sent = 0, returned = 0;
    for (unsigned int d = 1; d < phase_space.grid.dimension; ++d)
      {
        const Vector3       along = d == 1 ? tangent : cross(normal, tangent);
        std::vector<double> ports,
          inflow(wall.directions->incoming.size() * port_size);
        for (const Direction &direction : directions)
          ports.insert(ports.end(), port_size, dot(direction.s, along));
        Reflection(
          phase_space, si_modes, wall.face, *wall.directions, ports.data())
          .apply(*wall.condition, inflow.data());

        for (std::size_t i = 0; i < wall.directions->incoming.size(); ++i)
          for (unsigned int m = 0; m < phase_space.n_modes(); ++m)
            {
              const auto &[s, weight] =
                directions[wall.directions->incoming[i]];
              const Mode  &mode = phase_space.material.modes[m];
              const double momentum =
                weight * std::abs(dot(s, normal)) * dot(s, along) *
                mode.heat_capacity * mode.velocity *
                (has_drift ? std::pow(mode.slowness * mode.normal_share(), 2) :
                             1);
              sent += momentum * dot(s, along);
              returned += momentum * inflow[i * port_size + m];
            }
      }
    return sent > 0 ? std::clamp(returned / sent, 0., 1.) : 0;
  }

  void
  Walls::add_inlets(const Wall &wall)
  {
    const Vector3 inward = -1 * phase_space.grid.faces[wall.face].normal;
    const double  p      = wall.specularity;
    for (const unsigned int j : wall.directions->incoming)
      {
        const auto &[s, weight] = phase_space.directions[j];
        if (wall.condition->type() == Type::directional ||
            inlets.size() == wall.first_inlet)
          inlets.push_back({wall.face, 0, inward, {}, {}, 2 * p / (1 + p) * s});
        inlets.back().current += weight * s;
        inlets.back().momentum += weight * dot(s, inward) * s;
      }
  }

  std::size_t
  Walls::n_inlets(const std::size_t wall) const
  {
    return (wall + 1 < all.size() ? all[wall + 1].first_inlet : inlets.size()) -
           all[wall].first_inlet;
  }

  void
  Walls::impose(const double        *theta,
                const double        *lagged,
                const bool           driven,
                std::vector<double> &ports) const
  {
    const std::size_t port_size = phase_space.port_size(),
                      n_modes   = phase_space.n_modes();
    parallel_for(all.size(), [&](const std::size_t w) {
      const Wall       &wall  = all[w];
      const std::size_t count = n_inlets(w);
      for (unsigned int k = 0; k < phase_space.grid.n_face_points; ++k)
        {
          const double local = phase_space.grid.trace(theta, wall.face, 0, k);
          const double given = driven ? wall.prescribed[k] : 0;
          for (std::size_t i = 0; i < wall.directions->incoming.size(); ++i)
            {
              double *const port = &ports[phase_space.order.wall_port(
                                            w, wall.directions->incoming[i]) *
                                            port_size +
                                          k * n_modes];
              if (count == 0)
                {
                  std::fill_n(port, n_modes, given - local);
                  continue;
                }
              const double *const values =
                lagged + (wall.first_inlet + (count > 1 ? i : 0)) * port_size +
                k * n_modes;
              for (std::size_t m = 0; m < n_modes; ++m)
                port[m] = (values[m] - local) + given;
            }
        }
    });
  }

  void
  Walls::reflect(const std::vector<double> &ports, double *values) const
  {
    const std::size_t port_size = phase_space.port_size();
    parallel_for(all.size(), [&](const std::size_t w) {
      if (const Wall &wall = all[w]; !wall.absorbs())
        Reflection(phase_space,
                   si_modes,
                   wall.face,
                   *wall.directions,
                   &ports[phase_space.order.wall_port(w, 0) * port_size])
          .apply(*wall.condition, values + wall.first_inlet * port_size);
    });
  }

  void
  Walls::residual(const double              *theta,
                  const double              *lagged,
                  const std::vector<double> &ports,
                  double                    *residual) const
  {
    reflect(ports, residual);
    const std::size_t port_size = phase_space.port_size(),
                      n_modes   = phase_space.n_modes();
    parallel_for(all.size(), [&](const std::size_t w) {
      const Wall &wall = all[w];
      for (unsigned int k = 0; k < phase_space.grid.n_face_points; ++k)
        {
          const double local = phase_space.grid.trace(theta, wall.face, 0, k);
          for (std::size_t i = wall.first_inlet;
               i < wall.first_inlet + n_inlets(w);
               ++i)
            for (std::size_t m = 0, at = i * port_size + k * n_modes;
                 m < n_modes;
                 ++m, ++at)
              residual[at] -= lagged[at] - local;
        }
    });
  }
} // namespace PhononGSIS::detail
