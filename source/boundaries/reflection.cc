#include "boundaries/reflection.h"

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
                         const ConstFaceValues    outflow)
    : phase_space(phase_space)
    , face(face)
    , medium(phase_space.medium_at(face, 0))
    , wall(wall)
    , outflow(outflow)
  {
    directions = phase_space.directions.data();
    modes      = si_modes.data();
  }

  double
  Reflection::flux_weight(const unsigned int direction) const
  {
    return directions[direction].weight * dot(directions[direction].s, normal);
  }

  double
  Reflection::specular(const unsigned int direction,
                       const unsigned int mode) const
  {
    if (wall.mirror.empty())
      throw std::logic_error("only a directional wall may ask for specular()");
    double value = 0;
    for (const MirrorShare &feeder : wall.mirror[direction])
      value += feeder.share * outflow(feeder.direction, k)[mode];
    return value;
  }

  double
  Reflection::diffuse(const unsigned int mode) const
  {
    return diffuse_values[mode];
  }

  double
  Reflection::scattered(const unsigned int mode,
                        const Specularity &specularity) const
  {
    for (std::size_t m = scattered_values.size(); m <= mode; ++m)
      {
        double sum = 0, total = 0;
        for (const unsigned int j : wall.outgoing)
          {
            const double weight =
              flux_weight(j) *
              (1 - specularity(modes[m], dot(directions[j].s, normal)));
            sum += weight * outflow(j, k)[m];
            total += weight;
          }
        scattered_values.push_back(total > 0 ? sum / total : 0);
      }
    return scattered_values[mode];
  }

  double
  Reflection::mean_outflow(const unsigned int point)
  {
    move_to(point);
    return thermalized_value;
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
    diffuse_values.assign(medium.modes.size(), 0);
    scattered_values.clear();
    for (const unsigned int j : wall.outgoing)
      {
        const double        weight = flux_weight(j);
        const double *const values = outflow(j, k);
        outgoing_weight += weight;
        for (std::size_t m = 0; m < diffuse_values.size(); ++m)
          diffuse_values[m] += weight * values[m];
      }
    for (double &value : diffuse_values)
      value /= outgoing_weight;
    thermalized_value = medium.mean_of(diffuse_values.data());
  }

  // Whatever energy the rule loses or gains is made up evenly, so that the wall
  // is adiabatic.
  void
  Reflection::apply(const BoundaryCondition &condition, const FaceValues inflow)
  {
    const bool is_isotropic =
      condition.type() == BoundaryCondition::Type::isotropic;
    const std::size_t  n_inflows = is_isotropic ? 1 : wall.incoming.size();
    const unsigned int n_modes   = medium.modes.size();

    for (unsigned int point = 0; point < phase_space.grid.n_face_points;
         ++point)
      {
        move_to(point);

        double missing = thermalized_value;
        for (std::size_t i = 0; i < n_inflows; ++i)
          {
            double *const values = inflow(i, k);
            for (unsigned int m = 0; m < n_modes; ++m)
              values[m] = condition.reflect(*this, wall.incoming[i], m);
            missing -= (is_isotropic ?
                          1 :
                          -flux_weight(wall.incoming[i]) / outgoing_weight) *
                       medium.mean_of(values);
          }
        for (std::size_t i = 0; i < n_inflows; ++i)
          for (unsigned int m = 0; m < n_modes; ++m)
            inflow(i, k)[m] += missing;
      }
  }
} // namespace PhononGSIS::detail
