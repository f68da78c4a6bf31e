#include "boundaries/reflection.h"
#include "materials/bulk_tensors.h"

namespace PhononGSIS::detail
{
  // An ellipsoid's mirror, which keeps the wave vector's part along the wall, is
  // an ordinary one in the unstretched space. A crystal's is paired there too.
  WallDirections::WallDirections(const Face   &face,
                                 const Medium &medium,
                                 const bool    with_mirror)
  {
    for (unsigned int j = 0; j < medium.directions.size(); ++j)
      if (const int sign = crossing(face, medium.directions[j].s); sign != 0)
        (sign < 0 ? incoming : outgoing).push_back(j);
    if (!with_mirror)
      return;

    const CrystalTable *const crystal = medium.table.get();
    const Vector3             normal =
      crystal != nullptr ?
                    normalized(Tensor3(crystal->stretch.transpose()) * face.normal) :
                    face.normal;
    for (unsigned int m = 0;
         m < (has_phonons(medium) ? medium.modes.size() : 1);
         ++m)
      {
        std::vector<Direction> directions =
          crystal != nullptr ? crystal->unstretched : medium.directions;
        for (unsigned int j = 0; has_phonons(medium) && j < directions.size();
             ++j)
          directions[j].weight *=
            1e-8 + medium.along(j).flux_weights[m] /
                     (medium.flux_weights[m] *
                      norm(crystal->stretch * directions[j].s));

        const MirrorTable table =
          make_mirror_table(directions, normal, incoming, outgoing);
        MirrorTable &mirror = mirrors.emplace_back(directions.size());
        for (std::size_t i = 0; i < incoming.size(); ++i)
          mirror[incoming[i]] = table[i];
      }

    for (const unsigned int j : incoming)
      if (std::all_of(mirrors.begin(),
                      mirrors.end(),
                      [&](const MirrorTable &table) {
                        return table[j].size() == 1 &&
                               table[j][0].direction ==
                                 mirrors[0][j][0].direction;
                      }) &&
          norm(medium.directions[j].s -
               2 * dot(medium.directions[j].s, face.normal) * face.normal -
               medium.directions[mirrors[0][j][0].direction].s) < 1e-10)
        images.push_back(mirrors[0][j][0].direction);
    if (images.size() < incoming.size() || face.is_warped)
      images.clear();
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
    directions = medium.directions.data();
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
    if (wall.mirrors.empty())
      throw std::logic_error("only a directional wall may ask for specular()");
    double value = 0;
    for (const MirrorShare &feeder :
         wall.mirrors[wall.mirrors.size() > 1 ? mode : 0][direction])
      value += feeder.share * outflow(feeder.direction, k)[mode];
    return value;
  }

  double
  Reflection::diffuse(const unsigned int mode) const
  {
    return arriving.values[mode];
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
            const double weight = flux_weight(j) *
                                  (medium.along(j).flux_weights[m] + 1e-100) *
                                  (1 - mirrored_share(j, m, specularity));
            sum += weight * outflow(j, k)[m];
            total += weight;
          }
        scattered_values.push_back(total > 0 ? sum / total : 0);
      }
    return scattered_values[mode];
  }

  double
  Reflection::mirrored_share(const unsigned int direction,
                             const unsigned int mode,
                             const Specularity &specularity) const
  {
    return specularity(modes[mode],
                       medium.wave_cosine(direction, mode, normal));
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

    scattered_values.clear();
    arriving.take(medium, wall.outgoing, normal, outflow, k);
    conductance = as_vector(arriving.conductances).sum();
    thermalized_value =
      as_vector(arriving.conductances).dot(as_vector(arriving.values)) /
      conductance;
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
                          as_vector(arriving.conductances)
                            .dot(as_vector(values, n_modes)) :
                          -flux_weight(wall.incoming[i]) *
                            medium.along(wall.incoming[i]).flux_of(values)) /
                       conductance;
          }
        for (std::size_t i = 0; i < n_inflows; ++i)
          for (unsigned int m = 0; m < n_modes; ++m)
            inflow(i, k)[m] += missing;
      }
  }
} // namespace PhononGSIS::detail
