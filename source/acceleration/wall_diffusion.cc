#include "acceleration/synthetic_law.h"
#include "acceleration/wall_diffusion.h"

#include <algorithm>
#include <map>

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
     * One over the mean distance between walls that pass energy from mode to
     * mode. Each wall reflects a pattern of modes that carries no energy.
     */
    double
    mixing_per_length(const PhaseSpace &phase_space, const Walls &walls)
    {
      const Medium       &medium = phase_space.medium;
      std::vector<double> pattern(phase_space.n_modes());
      for (std::size_t m = 0; m < pattern.size(); ++m)
        pattern[m] = double(m % 2);
      as_vector(pattern.data(), pattern.size()).array() -=
        medium.flux_of(pattern.data());
      const Eigen::VectorXd weighted =
        as_vector(medium.flux_weights).cwiseProduct(as_vector(pattern));
      const double square = weighted.dot(as_vector(pattern)) + 1e-300;

      FaceArray outflow =
        phase_space.face_array(phase_space.order.lagged_flux(0));
      for (std::size_t i = 0; i < outflow.size(); ++i)
        outflow.values[i] = pattern[i % pattern.size()];
      const FaceArray reflected = phase_space.face_array(walls.inflows.size());
      walls.reflect(outflow, reflected);

      double mixing = 0;
      for (std::size_t i = 0; i < reflected.n_rows; ++i)
        for (unsigned int k = 0; k < reflected.n_points; ++k)
          {
            const double kept =
              weighted.dot(as_vector(reflected(i, k), pattern.size())) / square;
            mixing += walls.inflows[i].flux() *
                      phase_space.grid.point(walls.inflows[i].face, k).weight *
                      std::clamp(1 - kept, 0., 1.);
          }
      return phase_space.grid.ranks.sum(mixing) / phase_space.grid.volume;
    }

    ConservationLaw
    diffusion_law(const PhaseSpace &phase_space,
                  const Walls      &walls,
                  const double      diffusivity,
                  const double      free_path)
    {
      const Medium        one(Material{
        {Mode{1, 1, 0, 1 / free_path}}, 1, phase_space.medium.dimension});
      ClosureCoefficients closure(Closure::combined, one);
      closure.kappa = diffusivity;

      ConservationLaw law = synthetic_law(
        closure,
        {phase_space.grid, phase_space.directions, phase_space.order, one},
        walls);
      law.reaction(0, 0) = 1 / free_path;
      return law;
    }
  } // namespace

  WallDiffusion::WallDiffusion(const TransportOperator &transport,
                               const Walls             &walls,
                               const TraceSolver        method,
                               const unsigned int       most_systems)
    : transport(transport)
    , grid(transport.phase_space.grid)
  {
    // Grazing flights make D larger than the chord over the dimension. Leaving
    // the sample, of size 1, ends a phonon's range as scattering does.
    const Material &material    = transport.phase_space.medium;
    const double    chord       = mean_chord(transport.phase_space, walls);
    const double    diffusivity = 2 * chord / material.dimension,
                 leakage        = pi * pi * diffusivity;
    if (most_systems == 0 || material.modes.size() == 1 ||
        fewest_bounces * chord * leakage > 1)
      return;

    const double mixing = mixing_per_length(transport.phase_space, walls);
    const double ratio =
      std::max(group_ratio,
               std::pow(fewest_bounces * chord * leakage, -1. / most_systems));
    std::map<int, std::vector<unsigned int>> by_range;
    const auto losses = [&](const unsigned int m) {
      return 1 / material.modes[m].mean_free_path() + mixing;
    };
    for (unsigned int m = 0; m < material.modes.size(); ++m)
      if (const double excess =
            1 / (losses(m) + leakage) / (fewest_bounces * chord);
          excess > 1)
        by_range[std::min<int>(
                   static_cast<int>(std::log(excess) / std::log(ratio)),
                   most_systems - 1)]
          .push_back(m);

    for (const auto &members : by_range)
      {
        Group &group = groups.emplace_back();
        group.modes  = members.second;
        for (const unsigned int m : group.modes)
          group.free_path *= std::pow(std::max(losses(m), 0.01 * leakage),
                                      -1. / group.modes.size());
        group.system = std::make_unique<const HdgSystem>(
          grid,
          diffusion_law(
            transport.phase_space, walls, diffusivity, group.free_path),
          method);
      }
  }

  HdgFields
  WallDiffusion::inflow_of(const unsigned int    mode,
                           const ConstFaceValues lagged) const
  {
    HdgFields source(grid, 1);
    for (std::size_t i = 0; i < lagged.n_rows; ++i)
      for (unsigned int k = 0; k < lagged.n_points; ++k)
        {
          const LaggedInflow &inflow = transport.inflows[i];
          *source.faces(inflow.face, k) +=
            inflow.flux_at(grid.point(inflow.face, k).normal) *
            lagged(i, k)[mode];
        }
    return source;
  }

  void
  WallDiffusion::follow(const Group      &group,
                        const std::size_t first,
                        const std::size_t count,
                        const FaceValues  lagged,
                        HdgFields        &sources,
                        HeatFlows        &flows) const
  {
    const auto flux_of = [&](const std::size_t i) {
      return transport.phase_space.medium.flux_weights[group.modes[first + i]];
    };

    std::vector<HdgFields> phi;
    for (std::size_t i = 0; i < count; ++i)
      {
        const std::vector<double> &inflow =
          phi.emplace_back(inflow_of(group.modes[first + i], lagged))
            .faces.values;
        const double flux = flux_of(i);
        for (std::size_t point = 0; point < inflow.size(); ++point)
          sources.faces.values[point * sources.faces.width] -=
            flux * inflow[point];
      }

    group.system->solve_all(phi);

    for (std::size_t i = 0; i < count; ++i)
      {
        flows.add(-flux_of(i), {phi[i].outflows, {}});
        const double scattering = flux_of(i) / group.free_path;
        for (std::size_t dof = 0; dof < grid.n_dofs; ++dof)
          sources.cells[dof] += scattering * phi[i].cells[dof];
        for (std::size_t row = 0; row < lagged.n_rows; ++row)
          for (unsigned int k = 0; k < lagged.n_points; ++k)
            lagged(row, k)[group.modes[first + i]] +=
              *phi[i].faces(transport.inflows[row].face, k);
      }
  }

  void
  WallDiffusion::apply(const FaceValues lagged,
                       HdgFields       &sources,
                       HeatFlows       &flows) const
  {
    const std::size_t at_once = 12;
    for (const Group &group : groups)
      for (std::size_t first = 0; first < group.modes.size(); first += at_once)
        follow(group,
               first,
               std::min(at_once, group.modes.size() - first),
               lagged,
               sources,
               flows);
  }
} // namespace PhononGSIS::detail
