#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>

#include "acceleration/closure.h"
#include "discretization/exponents.h"
#include "meshes/periodicity.h"
#include "solvers/discretized_problem.h"
#include "solvers/heating.h"
#include "solvers/region_materials.h"
#include "transport/schedule/angle_set.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    const Problem &
    checked(const Problem &problem)
    {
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
    make_geometry(const DiscretizedProblem &p)
    {
      // Ranks on unlike processors must still deal the directions alike.
      const Communicator &ranks    = p.resources.ranks;
      const MeshCounts   &mesh     = p.domain->counts;
      const auto          set_size = static_cast<unsigned int>(ranks.max(
        angle_set_size(p.media.width,
                       available_instruction_sets().back().lanes,
                       n_polynomials(mesh.dimension,
                                     p.problem.degree,
                                     mesh.n_simplices == mesh.n_cells))));

      // The ranks form a table, with a row for each direction group.
      const unsigned int n_subdomains = ranks.size() / p.plan.n_groups;
      return p.resources.cache.get<Geometry>(
        Fingerprint(p.domain->fingerprint)
          << p.problem.degree << p.directions << n_subdomains << set_size,
        [&] {
          const Communicator subdomains =
            ranks.split(ranks.rank() / n_subdomains);
          return std::make_shared<const Geometry>(
            *p.domain,
            p.problem.degree,
            p.directions,
            ranks,
            subdomains,
            DirectionShares{ranks.split(ranks.rank() % n_subdomains),
                            thread_count(),
                            set_size});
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
      point.position   = p.grid.point(wall.face, 0).position;
      point.normal     = p.grid.faces[wall.face].normal;
      point.directions = p.directions.data();
      point.modes      = p.walls.modes_at(wall).data();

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

  Geometry::Geometry(const Domain                 &domain,
                     const unsigned int            degree,
                     const std::vector<Direction> &directions,
                     const Communicator           &all_ranks,
                     const Communicator           &subdomains,
                     const DirectionShares        &shares)
    : discretization(
        DiscretizationBase::create(domain.distribute(subdomains, shares.groups),
                                   degree,
                                   domain.counts.size,
                                   subdomains,
                                   all_ranks))
    , grid(discretization->make_grid(domain.patches, domain.layout))
    , order(grid, directions, shares)
  {}

  DiscretizedProblem::DiscretizedProblem(
    const Problem                         &given,
    Resources                              given_resources,
    const std::optional<AnyTriangulation> &triangulation)
    : problem(checked(given))
    , resources(std::move(given_resources))
    , domain(
        triangulation ?
          Domain::from_triangulation(*triangulation, problem, resources.ranks) :
          Domain::from_mesh(problem, resources))
    , materials(region_materials(problem, domain->layout, findings))
    , size(problem, materials, domain->counts, domain->patches)
    , plan(problem, size, resources.ranks, domain->n_groups)
    , scales(materials, domain->counts.size)
    , media(region_media(problem, domain->layout, materials, scales))
    , directions(make_directions(problem.angles,
                                 media[0].dimension,
                                 domain->counts.dimension))
    , geometry(make_geometry(*this))
    , phase_space{grid, directions, order, media}
    , projection(discretization, grid, findings)
    , walls(phase_space,
            problem.boundaries.walls,
            materials,
            scales,
            projection)
    , interfaces(phase_space, problem.interfaces, scales.heat_flux(), findings)
    , lagged_faces(phase_space)
    , floating(phase_space, walls, interfaces)
  {
    Projection::Result projected = heating_field(*this);
    heating                      = std::move(projected.values);
    floating.balance(walls, heating, projected.totals.error);
    check_resistance(*this);
    for (const Medium &medium : media)
      if (problem.solver.scheme != Scheme::cis)
        require_closure(problem.solver.closure, medium);
  }

  double
  DiscretizedProblem::n_unknowns() const
  {
    double count = 0;
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      count += grid.operators_of(cell).n_dofs *
               phase_space.medium_of(cell).modes.size();
    return grid.ranks.sum(count) * directions.size();
  }

  TransportOperator
  DiscretizedProblem::transport_operator(std::unique_ptr<Sweep> sweep) const
  {
    if (!sweep)
      sweep = problem.solver.sweep == SweepMethod::meshworker ?
                make_meshworker_sweep(phase_space, discretization) :
                make_fast_sweep(phase_space);
    return {phase_space,
            {&walls, &interfaces, &lagged_faces},
            heating,
            std::move(sweep)};
  }
} // namespace PhononGSIS::detail
