#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>

#include "acceleration/closure.h"
#include "input/formula.h"
#include "meshes/periodicity.h"
#include "solvers/discretized_problem.h"
#include "solvers/heating.h"
#include "solvers/region_materials.h"
#include "support/text.h"
#include "transport/schedule/angle_set.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    void
    check_regime(const Regime &regime, const SolverSettings &solver)
    {
      if (regime.frequency &&
          !(*regime.frequency >= 0 && *regime.frequency < infinity))
        throw InputError("Time/Frequency",
                         "the frequency must be finite and not negative.");
      if (regime.time &&
          !(regime.time->end > 0 && regime.time->end < infinity &&
            regime.time->outputs > 0 && regime.time->tolerance > 0))
        throw InputError(
          "Time",
          "the end, the number of outputs and the tolerance must be positive.");
      if (regime.is_steady())
        return;

      for (const auto &[is_other, entry, value] :
           {std::tuple{solver.scheme != Scheme::gsis_gmres,
                       "Solver/Scheme",
                       "gsis-gmres"},
            {solver.closure != Closure::combined, "Solver/Closure", "combined"},
            {solver.trace_solver == TraceSolver::multigrid,
             "Solver/Trace solver",
             "auto, direct or trilinos"}})
        if (is_other)
          throw InputError(
            entry,
            concat("this choice cannot solve the complex systems of harmonic "
                   "and transient runs. Set it to ",
                   value,
                   '.'));
    }

    const Problem &
    checked(const Problem &problem, const Regime &regime)
    {
      check_regime(regime, problem.solver);
      if (problem.regions.empty())
        require_to_fill(problem.material.dimension, problem.mesh.dimension);
      if (problem.degree < 1 || problem.degree > 4)
        throw InputError("Discretization/Degree",
                         "the degree must be 1, 2, 3 or 4.");
      if (!(problem.solver.tolerance > 0) || problem.solver.maximum_sweeps == 0)
        throw InputError(
          "Solver",
          "the tolerance and the maximum number of sweeps must be positive.");
      for (const Boundaries::Wall &wall : problem.boundaries.walls)
        if (!wall.condition)
          throw InputError(wall.entry,
                           "the condition of \"" + wall.boundary +
                             "\" is a null pointer.");

      return problem;
    }

    std::shared_ptr<const Geometry>
    make_geometry(const DiscretizedProblem              &p,
                  const std::shared_ptr<const Geometry> &like)
    {
      // Ranks on unlike processors must still deal the directions alike.
      const Communicator &ranks = p.resources.ranks;
      const auto          set_size =
        !p.regime.is_steady() ?
                   1 :
                   static_cast<unsigned int>(ranks.max(angle_set_size(
            p.media.width, available_instruction_sets().back().lanes)));

      RegionDirections directions(p.media[0].directions.size());
      for (const Medium &medium : p.media)
        for (std::size_t j = 0; j < directions.size(); ++j)
          directions[j].push_back(medium.directions[j].s);

      if (like && like->directions == directions &&
          like->order.shares.set_size == set_size)
        return like;

      // The ranks form a table, with a row for each direction group.
      const unsigned int n_subdomains = ranks.size() / p.plan.n_groups;
      return p.resources.cache.get<Geometry>(
        Fingerprint(p.domain->fingerprint)
          << p.problem.degree << directions << n_subdomains << set_size,
        [&] {
          const Communicator groups =
            like ? like->order.shares.groups :
                   ranks.split(ranks.rank() % n_subdomains);
          return std::make_shared<const Geometry>(
            like ? like->space :
                   std::make_shared<const Space>(
                     *p.domain,
                     p.problem.degree,
                     ranks,
                     ranks.split(ranks.rank() / n_subdomains),
                     groups),
            directions,
            DirectionShares{groups, thread_count(), set_size});
        },
        ranks);
    }

    /** Whether a wall sends back the mirror image and nothing else. */
    bool
    is_mirror(const DiscretizedProblem &p, const Walls::Wall &wall)
    {
      struct OnlyMirrorImage : WallPoint
      {
        double
        specular(unsigned int /*direction*/,
                 unsigned int /*mode*/) const override
        {
          return 1;
        }
        double
        diffuse(unsigned int /*mode*/) const override
        {
          return 0;
        }
        double
        thermalized() const override
        {
          return 0;
        }
      } point;
      point.position = p.grid.point(wall.face, 0).position;
      point.normal   = p.grid.faces[wall.face].normal;
      point.directions =
        p.phase_space.medium_at(wall.face, 0).directions.data();
      point.modes = p.walls.modes_at(wall).data();

      bool is_specular =
        wall.condition->type() == BoundaryCondition::Type::directional;
      for (const unsigned int j : wall.directions->incoming)
        for (unsigned int m = 0;
             is_specular && m < p.walls.modes_at(wall).size();
             ++m)
          is_specular = wall.condition->reflect(point, j, m) > 1 - 1e-9;
      return is_specular;
    }

    /** An orthonormal basis of the space that unit @p vectors span. */
    std::vector<Vector3>
    span_of(const std::vector<Vector3> &vectors)
    {
      std::vector<Vector3> basis;
      for (const Vector3 &vector : vectors)
        if (const Vector3 rest = without_components(vector, basis);
            norm(rest) > 1e-3)
          basis.push_back(normalized(rest));
      return basis;
    }

    /**
     * A periodic drop needs something that resists the flow which it drives.
     */
    void
    check_resistance(const DiscretizedProblem &p)
    {
      const auto is_free = [](const Mode &m) {
        return m.heat_capacity > 0 && m.rate() == 0;
      };
      for (const Medium &medium : p.media)
        if (medium.loss_rate > 0 ||
            (medium.has_resistive_scattering() &&
             std::none_of(medium.modes.begin(), medium.modes.end(), is_free)))
          return;
      std::vector<Vector3> normals;
      bool                 has_friction = !p.grid.diffuse_sides.empty();
      for (const Walls::Wall &wall : p.walls.all)
        {
          has_friction = has_friction || !is_mirror(p, wall);
          normals.push_back(p.grid.faces[wall.face].normal);
        }
      if (p.grid.ranks.any(has_friction))
        return;

      // Mirrors take up momentum along their normals only.
      std::vector<double> numbers;
      for (const Vector3 &unit : span_of(normals))
        numbers.insert(
          numbers.end(), unit.components.begin(), unit.components.end());
      numbers = p.grid.ranks.all_gather(numbers);
      normals.clear();
      for (std::size_t i = 0; i < numbers.size(); i += 3)
        normals.emplace_back(numbers[i], numbers[i + 1], numbers[i + 2]);

      for (const Patch &patch : p.grid.patches)
        if (norm(without_components(patch.mean_gradient, span_of(normals))) >
            1e-2 * norm(patch.mean_gradient))
          throw InputError(
            "Boundaries/Periodic",
            "there is no steady state: neither the material nor any wall "
            "resists the flow that the temperature drop drives. Add resistive "
            "scattering or a diffuse wall.");
    }
  } // namespace

  Space::Space(const Domain       &domain,
               const unsigned int  degree,
               const Communicator &all_ranks,
               const Communicator &subdomains,
               const Communicator &groups)
    : discretization(
        DiscretizationBase::create(domain.distribute(subdomains, groups),
                                   degree,
                                   domain.counts.size,
                                   subdomains,
                                   all_ranks))
    , grid(discretization->make_grid(domain.patches, domain.layout))
  {}

  Geometry::Geometry(std::shared_ptr<const Space> given_space,
                     RegionDirections             given_directions,
                     const DirectionShares       &shares)
    : space(std::move(given_space))
    , directions(std::move(given_directions))
    , order(space->grid, directions, shares)
  {}

  DiscretizedProblem::DiscretizedProblem(const Problem   &given,
                                         Resources        given_resources,
                                         const Precedent &precedent,
                                         Regime           given_regime)
    : problem(checked(given, given_regime))
    , regime(std::move(given_regime))
    , resources(std::move(given_resources))
    , domain(precedent.domain ? precedent.domain :
                                Domain::from_mesh(problem, resources))
    , materials(region_materials(problem, domain->layout, findings))
    , size(problem, materials, domain->counts, domain->patches)
    , plan(problem, size, resources.ranks, domain->n_groups, regime)
    , scales(materials, domain->counts.size)
    , media(region_media(problem,
                         domain->layout,
                         materials,
                         scales,
                         domain->counts.dimension))
    , geometry(make_geometry(*this, precedent.geometry))
    , phase_space{grid, order, media}
    , projection(discretization, grid, findings)
    , walls(phase_space,
            problem.boundaries.walls,
            materials,
            scales,
            projection,
            regime.is_steady(),
            regime.start())
    , interfaces(phase_space, problem.interfaces, scales.heat_flux(), findings)
    , lagged_faces(phase_space)
    , floating(phase_space, walls, interfaces, regime.is_steady())
  {
    if (regime.time)
      prepare_transient();
    set_loads();
    if (regime.is_steady())
      check_resistance(*this);
    if (regime.frequency || regime.time || problem.signal.weight ||
        problem.signal.place != Problem::Signal().place)
      signal.emplace(problem.signal, discretization, grid, regime.start());

    for (const Medium &medium : media)
      if (problem.solver.scheme != Scheme::cis)
        require_closure(problem.solver.closure, medium);
  }

  void
  DiscretizedProblem::prepare_transient()
  {
    std::vector<TimeSurvey::Drive> drives;
    for (const auto &[data, region] : heat_sources(*this))
      {
        drives.push_back({data.function, 0, {}, true});
        for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
          if (region == no_index || grid.cells[cell].region == region)
            drives.back().places.push_back(discretization.vertices(cell));
      }
    const std::size_t n_sources = drives.size();
    for (const Projection::Data &data : walls.functions)
      drives.push_back({data.function, data.offset, {}});
    for (const Walls::Wall &wall : walls.all)
      {
        const Face &face = grid.faces[wall.face];
        drives[n_sources + face.patch[0]].places.push_back(
          discretization.vertices(face.cell[0], face.face_no[0]));
      }
    survey.emplace(drives, regime.time->end, resources.ranks);

    initial_theta.resize(grid.n_dofs);
    if (const ScalarFunction &temperature = regime.time->initial_temperature)
      {
        const Projection::Result field =
          projection.onto_cells({at_time(temperature, 0),
                                 "the initial temperature",
                                 walls.base_temperature});
        if (walls.base_temperature + field.totals.least <= 0)
          throw InputError(
            "Time/Initial temperature",
            "it must be positive everywhere. Temperatures are absolute: write "
            "T0 + 1 for a kelvin above the reference.");
        initial_theta = field.values;
        survey->has_constant_drive =
          survey->has_constant_drive || field.totals.gross > 0;
      }
    for (const Patch &patch : grid.patches)
      survey->has_constant_drive =
        survey->has_constant_drive || patch.drop != 0;
  }

  // Source/Power and the warnings go by the time when the heating is most
  // intense.
  void
  DiscretizedProblem::set_loads()
  {
    const Projection::Result generation =
      heat_generation(*this,
                      projection,
                      survey ? std::optional(survey->peak_time) : std::nullopt);
    heating_unit = heating_factor(*this, generation);
    loads        = {{}, walls.loads_at(std::nullopt, projection), 1};
    if (generation.totals.gross > 0)
      add_scaled(heating_unit, generation.values, loads.heating);
    floating.balance(
      walls, loads.heating, std::abs(heating_unit) * generation.totals.error);
    if (survey)
      loads = loads_at(0);
  }

  Loads
  DiscretizedProblem::loads_at(const double time) const
  {
    Log              silent;
    const Projection quiet(discretization, grid, silent);
    Loads            now{loads.heating, walls.loads_at(time, quiet), 1};
    const std::vector<HeatSource> sources = heat_sources(*this);
    if (std::any_of(
          sources.begin(), sources.end(), [](const HeatSource &source) {
            return depends_on_time(source.data.function);
          }))
      {
        now.heating.clear();
        add_scaled(heating_unit,
                   heat_generation(*this, quiet, time).values,
                   now.heating);
      }
    return now;
  }

  double
  DiscretizedProblem::n_unknowns() const
  {
    double count = 0;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      count += grid.operators_of(cell).n_dofs *
               phase_space.medium_of(cell).modes.size();
    return grid.ranks.sum(count) * phase_space.n_directions();
  }

  std::unique_ptr<Sweep>
  DiscretizedProblem::make_sweep() const
  {
    return problem.solver.sweep == SweepMethod::meshworker ?
             make_meshworker_sweep(phase_space, discretization) :
             make_fast_sweep(phase_space);
  }

  TransportOperator
  DiscretizedProblem::transport_operator(const unsigned int     n_parts,
                                         std::shared_ptr<Sweep> sweep) const
  {
    TransportOperator transport(phase_space,
                                {&walls, &interfaces, &lagged_faces},
                                n_parts,
                                sweep ? std::move(sweep) : make_sweep());
    transport.loads[0] = loads;
    return transport;
  }
} // namespace PhononGSIS::detail
