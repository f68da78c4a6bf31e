#include "synthetic/synthetic_law.h"
#include "synthetic/wall_diffusion.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Fewer bounces than this, and the sweeps see to them soon enough. */
    constexpr double fewest_bounces = 3;

    /** The ratio of the longest range in a group to the shortest. */
    constexpr double group_ratio = 5;

    /**
     * One over the mean distance between walls that pass energy from mode to
     * mode. Each wall reflects a pattern of modes that carries no energy.
     */
    double
    mixing_per_length(const SweepMap &map)
    {
      const PhaseSpace        &phase_space = map.phase_space;
      const std::vector<Mode> &modes       = phase_space.material.modes;
      std::vector<double>      flux(modes.size()), pattern(modes.size());
      double                   mean = 0;
      for (std::size_t m = 0; m < modes.size(); ++m)
        mean += (flux[m] = modes[m].heat_capacity * modes[m].velocity) *
                double(m % 2);
      double square = 1e-300;
      for (std::size_t m = 0; m < modes.size(); ++m)
        square += flux[m] * std::pow(pattern[m] = double(m % 2) - mean, 2);

      std::vector<double> ports(phase_space.order.cut_port(0) *
                                phase_space.port_size()),
        reflected(map.walls.inlets.size() * phase_space.port_size());
      for (std::size_t i = 0; i < ports.size(); ++i)
        ports[i] = pattern[i % modes.size()];
      map.walls.reflect(ports, reflected.data());

      double        mixing = 0;
      const double *value  = reflected.data();
      for (const Inlet &inlet : map.walls.inlets)
        for (unsigned int k = 0; k < phase_space.grid.n_face_points; ++k)
          {
            double kept = 0;
            for (std::size_t m = 0; m < modes.size(); ++m)
              kept += flux[m] * pattern[m] * *value++ / square;
            mixing += inlet.flux() *
                      phase_space.grid.point(inlet.face, k).weight *
                      std::clamp(1 - kept, 0., 1.);
          }
      return phase_space.grid.ranks.sum(mixing) / phase_space.grid.volume;
    }

    ConservationLaw
    diffusion_law(const SweepMap &map,
                  const double    diffusivity,
                  const double    free_path)
    {
      Material one = map.phase_space.material;
      one.modes    = {Mode{1, 1, 0, 1 / free_path}};
      ClosureCoefficients closure(Closure::combined, one, 1);
      closure.kappa = diffusivity;

      ConservationLaw law = synthetic_law(closure,
                                          {map.phase_space.grid,
                                           map.phase_space.directions,
                                           map.phase_space.order,
                                           one},
                                          map.walls);
      law.reaction(0, 0)  = 1 / free_path;
      return law;
    }
  } // namespace

  WallDiffusion::WallDiffusion(const SweepMap    &map,
                               const unsigned int most_systems)
    : map(map)
    , grid(map.phase_space.grid)
  {
    // Grazing flights make D larger than the chord over the dimension. Leaving
    // the sample, of size 1, ends a phonon's range as scattering does.
    const Material &material    = map.phase_space.material;
    const double    chord       = mean_chord(map.phase_space, map.walls);
    const double    diffusivity = 2 * chord / material.dimension,
                 leakage        = pi * pi * diffusivity;
    if (most_systems == 0 || material.modes.size() == 1 ||
        fewest_bounces * chord * leakage > 1)
      return;

    const double mixing = mixing_per_length(map);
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
          grid, diffusion_law(map, diffusivity, group.free_path));
      }
  }

  HdgFields
  WallDiffusion::inflow_of(const unsigned int mode, const double *lagged) const
  {
    HdgFields   source(grid, 1);
    std::size_t at = mode;
    for (const Inlet &inlet : map.inlets)
      for (unsigned int k = 0; k < grid.n_face_points;
           ++k, at += map.phase_space.n_modes())
        source.faces[std::size_t(inlet.face) * grid.n_face_points + k] +=
          inlet.flux_at(grid.point(inlet.face, k).normal) * lagged[at];
    return source;
  }

  void
  WallDiffusion::follow(const Group      &group,
                        const std::size_t first,
                        const std::size_t count,
                        double           *lagged,
                        HdgFields        &sources,
                        HeatFlows        &flows) const
  {
    const std::size_t n_components = sources.cells.size() / grid.n_dofs;
    const auto        flux_of      = [&](const std::size_t i) {
      const Mode &mode = map.phase_space.material.modes[group.modes[first + i]];
      return mode.heat_capacity * mode.velocity;
    };

    std::vector<HdgFields> phi;
    for (std::size_t i = 0; i < count; ++i)
      {
        const std::vector<double> &inflow =
          phi.emplace_back(inflow_of(group.modes[first + i], lagged)).faces;
        const double flux = flux_of(i);
        for (std::size_t point = 0; point < inflow.size(); ++point)
          sources.faces[point * n_components] -= flux * inflow[point];
      }

    group.system->solve_all(phi);

    for (std::size_t i = 0; i < count; ++i)
      {
        flows.add(-flux_of(i), {phi[i].outflows, {}});
        const double scattering = flux_of(i) / group.free_path;
        for (std::size_t dof = 0; dof < grid.n_dofs; ++dof)
          sources.cells[dof] += scattering * phi[i].cells[dof];
        std::size_t at = group.modes[first + i];
        for (const Inlet &inlet : map.inlets)
          for (unsigned int k = 0; k < grid.n_face_points;
               ++k, at += map.phase_space.n_modes())
            lagged[at] +=
              phi[i].faces[std::size_t(inlet.face) * grid.n_face_points + k];
      }
  }

  void
  WallDiffusion::apply(double    *lagged,
                       HdgFields &sources,
                       HeatFlows &flows) const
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
