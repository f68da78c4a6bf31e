#include "acceleration/synthetic_law.h"
#include "acceleration/wall_diffusion.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** Fewer bounces than this, and the sweeps see to them soon enough. */
    constexpr double fewest_bounces = 3;

    /**
     * The ratio of the longest range in a group to the shortest. Within it, one
     * matrix is near enough to each mode's own for GMRES.
     */
    constexpr double group_ratio = 5;

    /**
     * For a region, one over the mean distance between walls that pass energy
     * from mode to mode. Each wall reflects a pattern of modes that carries no
     * energy.
     */
    double
    mixing_per_length(const PhaseSpace  &phase_space,
                      const Walls       &walls,
                      const unsigned int region)
    {
      const Grid         &grid   = phase_space.grid;
      const Medium       &medium = phase_space.media[region];
      std::vector<double> pattern(phase_space.media.width);
      for (std::size_t m = 0; m < pattern.size(); ++m)
        pattern[m] = double(m % 2);
      as_vector(pattern.data(), pattern.size()).array() -=
        medium.mean_of(pattern.data());
      const std::size_t     n = medium.modes.size();
      const Eigen::VectorXd weighted =
        as_vector(medium.flux_weights)
          .cwiseProduct(as_vector(pattern.data(), n));
      const double square = weighted.dot(as_vector(pattern.data(), n)) + 1e-300;

      FaceArray outflow =
        phase_space.face_array(phase_space.order.lagged_flux(0));
      for (std::size_t i = 0; i < outflow.size(); ++i)
        outflow.values[i] = pattern[i % pattern.size()];
      const FaceArray reflected = phase_space.face_array(walls.inflows.size());
      walls.reflect(outflow, reflected);

      double mixing = 0, volume = 0;
      for (std::size_t i = 0; i < reflected.n_rows; ++i)
        for (unsigned int k = 0;
             k < reflected.n_points &&
             grid.faces[walls.inflows[i].face].region[0] == region;
             ++k)
          {
            const double kept =
              weighted.dot(as_vector(reflected(i, k), n)) / square;
            mixing += walls.inflows[i].flux() *
                      grid.point(walls.inflows[i].face, k).weight *
                      std::clamp(1 - kept, 0., 1.);
          }
      for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
        volume += grid.cells[cell].region == region ?
                    grid.operators_of(cell).volume :
                    0;
      return grid.ranks.sum(mixing) / grid.ranks.sum(volume);
    }

    /** How far the modes of one region get along its channels. */
    struct Channel
    {
      // Grazing flights make D larger than the chord over the dimension.
      // Leaving the sample, of size 1, ends a phonon's range as scattering
      // does.
      Channel(const PhaseSpace  &phase_space,
              const Walls       &walls,
              const unsigned int region,
              const double       chord,
              const Complex      rate)
        : chord(chord)
        , diffusivity(
            std::min(2 * chord / phase_space.media[region].dimension, 1.))
        , leakage(pi * pi * diffusivity)
      {
        const Medium &medium = phase_space.media[region];
        if (medium.modes.size() == 1 || fewest_bounces * chord * leakage > 1)
          return;
        const double mixing = mixing_per_length(phase_space, walls, region);
        for (unsigned int m = 0; m < medium.modes.size(); ++m)
          losses.push_back(std::abs(medium.extinction_at(rate, m)) + mixing);
      }

      /** The modes that bounce many times, in at most so many groups of like range. */
      std::vector<std::vector<unsigned int>>
      grouped_modes(const unsigned int most_groups) const
      {
        const double ratio = std::max(
          group_ratio,
          std::pow(fewest_bounces * chord * leakage, -1. / most_groups));
        std::vector<std::vector<unsigned int>> groups(most_groups);
        for (unsigned int m = 0; m < losses.size(); ++m)
          if (const double excess =
                1 / (losses[m] + leakage) / (fewest_bounces * chord);
              excess > 1)
            groups[std::min<std::size_t>(static_cast<std::size_t>(
                                           std::log(excess) / std::log(ratio)),
                                         most_groups - 1)]
              .push_back(m);
        return groups;
      }

      double
      mean_free_path(const std::vector<unsigned int> &modes) const
      {
        double path = 1;
        for (const unsigned int m : modes)
          path *=
            std::pow(std::max(losses[m], 0.01 * leakage), -1. / modes.size());
        return path;
      }

      double chord, diffusivity, leakage;

      /** By mode, per length; empty if the region needs no correction. */
      std::vector<double> losses;
    };

    /** An interface takes up all that reaches it: F / 2 = G trace - g. */
    ConservationLaw
    diffusion_law(const PhaseSpace &phase_space,
                  const Walls      &walls,
                  const Interfaces &interfaces,
                  const Medium     &medium,
                  const double      diffusivity,
                  const double      free_path)
    {
      // One mode stands for all, and spreads along the directions that carry their flux.
      std::vector<Direction> directions = medium.directions;
      Tensor3                spread     = Tensor3::Zero();
      for (unsigned int j = 0; j < directions.size(); ++j)
        spread += (directions[j].weight *=
                   medium.along(j).total_flux / medium.total_flux) *
                  outer(directions[j].s, directions[j].s);

      const Medium one(
        Material{{Mode{1, 1, 0, 1 / free_path}}, 1, medium.dimension},
        directions);
      ClosureCoefficients closure(Closure::combined, one);
      closure.kappa =
        diffusivity * (medium.table ? Tensor3(medium.dimension * spread) :
                                      Tensor3::Identity());
      closure.mass = 1 / free_path;

      ConservationLaw law =
        synthetic_law(closure, one, 0, phase_space, walls, interfaces);
      law.wall = [&grid = phase_space.grid,
                  wall  = law.wall,
                  sigma = law.stabilization](const unsigned int face,
                                             const unsigned int k,
                                             const Vector3     &normal) {
        const Matrix one = Matrix::Identity(1, 1);
        return grid.faces[face].is_diffuse ?
                 ConservationLaw::WallLaw{one / 2, sigma(normal) / 2, one} :
                 wall(face, k, normal);
      };
      return law;
    }
  } // namespace

  WallDiffusion::WallDiffusion(const TransportOperator &transport,
                               const Walls             &walls,
                               const Interfaces        &interfaces,
                               const TraceSolver        method,
                               const unsigned int       most_systems)
    : transport(transport)
    , grid(transport.phase_space.grid)
  {
    if (most_systems == 0)
      return;

    const PhaseSpace    &phase_space = transport.phase_space;
    std::vector<Channel> channels;
    for (const double chord : mean_chords(phase_space, walls))
      channels.emplace_back(
        phase_space, walls, channels.size(), chord, transport.rate);

    // A mode that flies on into another region must stay in its group.
    const std::vector<unsigned int> families = grid.layout.families();
    for (unsigned int i = 0; i < most_systems; ++i)
      {
        Group                        group;
        std::vector<ConservationLaw> laws;
        for (const Channel &channel : channels)
          {
            group.modes.push_back(
              channels[families[laws.size()]].grouped_modes(most_systems)[i]);
            group.size = std::max(group.size, group.modes.back().size());
            group.free_paths.push_back(
              channel.mean_free_path(group.modes.back()));
            laws.push_back(diffusion_law(phase_space,
                                         walls,
                                         interfaces,
                                         phase_space.media[laws.size()],
                                         channel.diffusivity,
                                         group.free_paths.back()));
          }
        if (group.size == 0)
          continue;
        group.system = std::make_unique<const HdgSystem>(
          grid, laws, std::vector<unsigned int>(), method);
        groups.push_back(std::move(group));
      }
  }

  HdgFields
  WallDiffusion::inflow_of(const Group          &group,
                           const std::size_t     member,
                           const ConstFaceValues lagged,
                           HdgFields            &sources) const
  {
    HdgFields source(grid, 1);
    for (std::size_t i = 0; i < lagged.n_rows; ++i)
      {
        const LaggedInflow &inflow = transport.inflows[i];
        const unsigned int region = grid.faces[inflow.face].region[inflow.side];
        for (unsigned int k = 0;
             member < group.modes[region].size() && k < lagged.n_points;
             ++k)
          {
            const unsigned int m    = group.modes[region][member];
            const double       flux = flux_of(group, member, region);
            const double       g =
              inflow.flux_at(grid.point(inflow.face, k).normal) *
              (flux > 0 ? inflow.served->flux_weights[m] / flux : 1) *
              lagged(i, k)[m];
            *source.on_side(inflow.face, inflow.side, k) += g;
            *sources.on_side(inflow.face, inflow.side, k) -= flux * g;
          }
      }
    return source;
  }

  double
  WallDiffusion::flux_of(const Group       &group,
                         const std::size_t  member,
                         const unsigned int region) const
  {
    const std::vector<unsigned int> &modes = group.modes[region];
    return member < modes.size() ?
             transport.phase_space.media[region].flux_weights[modes[member]] :
             0;
  }

  void
  WallDiffusion::follow(const Group      &group,
                        const std::size_t member,
                        const HdgFields  &phi,
                        const FaceValues  lagged,
                        HdgFields        &sources,
                        HeatFlows        &flows) const
  {
    for (std::size_t i = 0; i < grid.accounted.size(); ++i)
      flows.boundary[i] -=
        flux_of(
          group,
          member,
          grid.faces[grid.accounted[i].face].region[grid.accounted[i].side]) *
        phi.outflows[i];

    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        const unsigned int region = grid.cells[cell].region;
        grid.on_cell(sources.cells.data(), cell) +=
          flux_of(group, member, region) / group.free_paths[region] *
          grid.on_cell(phi.cells.data(), cell);
      }
    for (const auto &[face, side] : grid.diffuse_sides)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        *sources.on_side(face, side, k) +=
          flux_of(group, member, grid.faces[face].region[side]) *
          *phi.crossing(face, side, k);

    for (std::size_t row = 0; row < lagged.n_rows; ++row)
      {
        const LaggedInflow              &inflow = transport.inflows[row];
        const std::vector<unsigned int> &modes =
          group.modes[grid.faces[inflow.face].region[inflow.side]];
        for (unsigned int k = 0;
             member < modes.size() && !grid.faces[inflow.face].is_diffuse &&
             k < lagged.n_points;
             ++k)
          lagged(row, k)[modes[member]] += *phi.faces(inflow.face, k);
      }
  }

  void
  WallDiffusion::apply(const std::vector<Part> &parts) const
  {
    const std::size_t at_once = 12;
    for (const auto &[residual, lagged, sources, flows] : parts)
      for (const Group &group : groups)
        for (std::size_t first = 0; first < group.size; first += at_once)
          {
            std::vector<HdgFields> phi;
            for (std::size_t member = first;
                 member < std::min(first + at_once, group.size);
                 ++member)
              phi.push_back(inflow_of(group, member, residual, sources));
            group.system->solve_all(phi);
            for (std::size_t i = 0; i < phi.size(); ++i)
              follow(group, first + i, phi[i], lagged, sources, flows);
          }
  }
} // namespace PhononGSIS::detail
