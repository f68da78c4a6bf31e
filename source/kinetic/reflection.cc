#include "kinetic/reflection.h"

namespace PhononGSIS::detail
{
  WallDirections::WallDirections(const Face                   &face,
                                 const std::vector<Direction> &directions,
                                 const bool                    with_mirror)
  {
    for (unsigned int j = 0; j < directions.size(); ++j)
      if (const int sign = crossing(face, directions[j].s); sign != 0)
        (sign < 0 ? incoming : outgoing).push_back(j);
    if (!with_mirror)
      return;

    const MirrorTable table =
      make_mirror_table(directions, face.normal, incoming, outgoing);
    mirror.resize(directions.size());
    for (std::size_t i = 0; i < incoming.size(); ++i)
      mirror[incoming[i]] = table[i];
  }

  Reflection::Reflection(const PhaseSpace        &phase_space,
                         const std::vector<Mode> &si_modes,
                         const unsigned int       face,
                         const WallDirections    &wall,
                         const double            *ports)
    : phase_space(phase_space)
    , face(face)
    , wall(wall)
    , ports(ports)
  {
    directions = phase_space.directions.data();
    modes      = si_modes.data();
  }

  const double *
  Reflection::outflow(const unsigned int direction) const
  {
    return ports + direction * phase_space.port_size() +
           std::size_t(k) * phase_space.n_modes();
  }

  double
  Reflection::flux_weight(const unsigned int direction) const
  {
    return directions[direction].weight * dot(directions[direction].s, normal);
  }

  double
  Reflection::mode_mean(const double *values) const
  {
    double mean = 0;
    for (const Mode &mode : phase_space.material.modes)
      mean += mode.heat_capacity * mode.velocity * *values++;
    return mean;
  }

  double
  Reflection::specular(const unsigned int direction,
                       const unsigned int mode) const
  {
    if (wall.mirror.empty())
      throw std::logic_error("only a directional wall may ask for specular()");
    double value = 0;
    for (const MirrorShare &feeder : wall.mirror[direction])
      value += feeder.share * outflow(feeder.direction)[mode];
    return value;
  }

  double
  Reflection::diffuse(const unsigned int mode) const
  {
    return diffuse_values[mode];
  }

  double
  Reflection::thermalized() const
  {
    return thermalized_value;
  }

  void
  Reflection::move_to(const unsigned int point)
  {
    k        = point;
    position = phase_space.grid.point(face, k).position;
    normal   = phase_space.grid.point(face, k).normal;

    outgoing_weight = 0;
    diffuse_values.assign(phase_space.n_modes(), 0);
    for (const unsigned int j : wall.outgoing)
      {
        const double        weight = flux_weight(j);
        const double *const values = outflow(j);
        outgoing_weight += weight;
        for (std::size_t m = 0; m < diffuse_values.size(); ++m)
          diffuse_values[m] += weight * values[m];
      }
    for (double &value : diffuse_values)
      value /= outgoing_weight;
    thermalized_value = mode_mean(diffuse_values.data());
  }

  void
  Reflection::apply(const BoundaryCondition &condition, double *inflow)
  {
    const bool is_isotropic =
      condition.type() == BoundaryCondition::Type::isotropic;
    const std::size_t  n_inlets = is_isotropic ? 1 : wall.incoming.size();
    const unsigned int n_modes  = phase_space.n_modes();

    for (unsigned int point = 0; point < phase_space.grid.n_face_points;
         ++point)
      {
        move_to(point);
        const auto row = [&](const std::size_t inlet) {
          return inflow + inlet * phase_space.port_size() + k * n_modes;
        };

        double missing = thermalized_value;
        for (std::size_t i = 0; i < n_inlets; ++i)
          {
            double *const values = row(i);
            for (unsigned int m = 0; m < n_modes; ++m)
              values[m] = condition.reflect(*this, wall.incoming[i], m);
            missing -= (is_isotropic ?
                          1 :
                          -flux_weight(wall.incoming[i]) / outgoing_weight) *
                       mode_mean(values);
          }
        for (std::size_t i = 0; i < n_inlets; ++i)
          for (unsigned int m = 0; m < n_modes; ++m)
            row(i)[m] += missing;
      }
  }
} // namespace PhononGSIS::detail
