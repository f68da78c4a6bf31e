#include <phonon_gsis/base/errors.h>

#include "discretization/domain.h"
#include "meshes/deal_ii_points.h"
#include "meshes/geometry.h"
#include "meshes/partition.h"
#include "meshes/serialization.h"
#include "meshes/validation.h"
#include "support/constants.h"
#include "support/text.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_description.h>

#include <algorithm>
#include <set>
#include <unordered_set>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    /**
     * Cell i of the mesh is coarse cell i, with its vertices in the same order.
     */
    template <int dim>
    void
    create_triangulation(const Mesh &mesh, Triangulation<dim> &triangulation)
    {
      // deal.II must be given no vertex that is not in use.
      std::vector<Point<dim>>   vertices;
      std::vector<unsigned int> numbers(mesh.vertices.size(), no_index);
      const auto                renumbered = [&](Mesh::Vertices corners) {
        for (unsigned int &vertex : corners)
          {
            if (numbers[vertex] == no_index)
              {
                numbers[vertex] = vertices.size();
                vertices.push_back(to_point<dim>(mesh.vertices[vertex]));
              }
            vertex = numbers[vertex];
          }
        return corners;
      };

      std::vector<CellData<dim>> cells(mesh.cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        cells[c].vertices = renumbered(mesh.cells[c]);
      for (auto region = mesh.regions.rbegin(); region != mesh.regions.rend();
           ++region)
        for (const unsigned int c : region->cells)
          if (c < cells.size())
            cells[c].material_id = region->number;

      SubCellData on_boundary;
      auto       &faces = std::get<dim - 2>(
        std::tie(on_boundary.boundary_lines, on_boundary.boundary_quads));
      for (const Mesh::Boundary &boundary : mesh.boundaries)
        for (const Mesh::Vertices &face : boundary.faces)
          {
            faces.emplace_back().vertices = renumbered(face);
            faces.back().boundary_id      = boundary.number.value();
          }
      triangulation.create_triangulation(vertices, cells, on_boundary);
    }

    /**
     * The first rank of the @p subdomains has the @p mesh, and sends each its
     * part.
     */
    template <int dim>
    std::shared_ptr<const Triangulation<dim>>
    make_triangulation(const Mesh &mesh, const Communicator &subdomains)
    {
      if (subdomains.size() == 1)
        {
          const auto serial = std::make_shared<Triangulation<dim>>();
          create_triangulation(mesh, *serial);
          return serial;
        }

      const auto create = [&](Triangulation<dim> &serial) {
        create_triangulation(mesh, serial);
      };
      const auto divide = [&](Triangulation<dim> &serial,
                              MPI_Comm /*ranks*/,
                              unsigned int /*group_size*/) {
        const std::vector<unsigned int> owners =
          partition(mesh, subdomains.size());
        for (const auto &cell : serial.active_cell_iterators())
          cell->set_subdomain_id(owners[cell->index()]);
      };

      // The triangulation only borrows the communicator.
      using Distributed = parallel::fullydistributed::Triangulation<dim>;
      const std::shared_ptr<Distributed> distributed(
        new Distributed(subdomains.mpi()),
        [subdomains](Distributed *owned) { delete owned; });
      distributed->create_triangulation(
        TriangulationDescription::Utilities::
          create_description_from_triangulation_in_groups<dim, dim>(
            create, divide, subdomains.mpi(), subdomains.size()));
      return distributed;
    }

    /** A number that two cells share only if they differ by a translation. */
    template <typename Cell>
    float
    shape_signature(const Cell &cell)
    {
      double signature = 0;
      for (unsigned int v = 1; v < cell->n_vertices(); ++v)
        signature +=
          dot(to_vector3(cell->vertex(v) - cell->vertex(0)),
              {std::sqrt(v + 1.), std::cbrt(v + 2.), std::log(v + 3.)});
      return static_cast<float>(signature);
    }

    /** The counts, summed over the @p ranks that divide the triangulation. */
    template <int dim>
    MeshCounts
    count(const Triangulation<dim> &triangulation,
          const std::vector<Patch> &patches,
          const Communicator       &ranks)
    {
      MeshCounts counts;
      counts.dimension = dim;
      std::map<types::boundary_id, double> n_faces;
      std::unordered_set<float>            shapes;
      std::vector<double>                  extremes(2 * dim, infinity);
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            ++counts.n_cells;
            counts.n_simplices += cell->reference_cell().is_simplex() ? 1 : 0;
            shapes.insert(shape_signature(cell));
            double n_subfaces = 0;
            for (const auto &face : cell->face_iterators())
              {
                n_subfaces += std::max(face->n_children(), 1U);
                if (face->at_boundary())
                  ++n_faces[face->boundary_id()];
              }
            counts.most_faces = std::max(counts.most_faces, n_subfaces);
            for (const unsigned int f : cell->face_indices())
              if (!cell->at_boundary(f) &&
                  cell->neighbor(f)->material_id() != cell->material_id())
                ++counts.n_region_faces;
            for (const unsigned int v : cell->vertex_indices())
              for (unsigned int d = 0; d < 2 * dim; ++d)
                extremes[d] = std::min(
                  extremes[d], (d < dim ? 1 : -1) * cell->vertex(v)[d % dim]);
          }

      ranks.together([&] {
        if (counts.n_cells == 0)
          throw InputError(
            "Mesh",
            concat("rank ",
                   ranks.rank(),
                   " has no cell of the triangulation. Refine it first."));
        for (const Patch &patch : patches)
          counts.n_faces.push_back(n_faces[patch.boundary_id]);
        for (const Patch &patch : patches)
          n_faces.erase(patch.boundary_id);
        if (!n_faces.empty())
          throw InputError("Boundaries",
                           concat("no condition is given for the boundary id ",
                                  n_faces.begin()->first,
                                  '.'));
      });

      ranks.min(extremes);
      for (unsigned int d = 0; d < dim; ++d)
        counts.size = std::max(counts.size, -extremes[d + dim] - extremes[d]);

      // Each shape comes with a few orders of its face points.
      counts.n_shapes =
        ranks.sum(std::min(counts.n_cells, 20. * shapes.size()));
      counts.n_cells        = ranks.sum(counts.n_cells);
      counts.n_simplices    = ranks.sum(counts.n_simplices);
      counts.most_faces     = ranks.max(counts.most_faces);
      counts.n_region_faces = ranks.sum(counts.n_region_faces);
      ranks.sum(counts.n_faces);
      return counts;
    }

    MeshCounts
    count(const AnyTriangulation   &any,
          const std::vector<Patch> &patches,
          const Communicator       &ranks)
    {
      return std::visit(
        [&](const auto &triangulation) {
          return count(*triangulation, patches, ranks);
        },
        any);
    }

    AnyTriangulation
    make_triangulation(const Mesh         &mesh,
                       const unsigned int  dimension,
                       const Communicator &subdomains)
    {
      if (dimension == 2)
        return make_triangulation<2>(mesh, subdomains);
      return make_triangulation<3>(mesh, subdomains);
    }

    /** A group for each material id on any rank, with one cell that stands for all. */
    template <int dim>
    std::vector<Mesh::Region>
    groups_by_id(const Triangulation<dim> &triangulation,
                 const Communicator       &ranks)
    {
      std::set<double> ids;
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->is_locally_owned())
          ids.insert(cell->material_id());
      for (const double id : ranks.all_gather({ids.begin(), ids.end()}))
        ids.insert(id);

      std::vector<Mesh::Region> groups;
      groups.reserve(ids.size());
      for (const double id : ids)
        groups.push_back({std::to_string(unsigned(id)),
                          unsigned(id),
                          {unsigned(groups.size())}});
      return groups;
    }

    /** Returns whether the triangulation is divided among the @p ranks. */
    template <int dim>
    bool
    is_divided(const Triangulation<dim> &triangulation,
               const Communicator       &ranks)
    {
      const auto *const divided =
        dynamic_cast<const parallel::TriangulationBase<dim> *>(&triangulation);
      if (divided == nullptr)
        return false;
      int relation = MPI_UNEQUAL;
      MPI_Comm_compare(divided->get_communicator(), ranks.mpi(), &relation);
      if (relation != MPI_IDENT && relation != MPI_CONGRUENT)
        throw InputError(
          "Mesh",
          "a parallel triangulation must be solved on its own communicator.");
      return true;
    }
  } // namespace

  std::shared_ptr<const Domain>
  Domain::from_mesh(const Problem &problem, const Resources &resources)
  {
    const Mesh       &mesh       = problem.mesh;
    const Boundaries &conditions = problem.boundaries;

    Fingerprint inputs;
    inputs << mesh.vertices << mesh.cells;
    for (const Mesh::Region &region : mesh.regions)
      inputs << region.name << region.number << region.cells;
    for (const Problem::Region &region : problem.regions)
      inputs << region.name;
    for (const auto &[from, to, condition, entry] : problem.interfaces)
      inputs << from << to
             << (condition &&
                 condition->type() == InterfaceCondition::Type::transparent);
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      inputs << boundary.name << boundary.faces;
    for (const Boundaries::Wall &wall : conditions.walls)
      inputs << wall.boundary;
    for (const auto &[from, to, drop] : conditions.periodic)
      inputs << from << to << drop;

    const auto make = [&] {
      auto domain    = std::make_shared<Domain>();
      domain->layout = from_first_rank(resources.ranks, [&] {
        check_mesh(mesh);
        domain->mesh = mesh;
        return lay_out_regions(
          problem, domain->mesh.regions, mesh.cells.size());
      });
      std::tie(domain->patches, domain->counts) =
        from_first_rank(resources.ranks, [&] {
          const std::vector<Patch> patches =
            apply_conditions(conditions, domain->mesh);
          domain->whole = make_triangulation(domain->mesh, mesh.dimension, {});
          return std::pair(patches, count(domain->whole, patches, {}));
        });

      // One rank needs the triangulation alone, and several the mesh.
      if (resources.ranks.size() == 1)
        std::tie(domain->mesh, domain->n_groups) = std::pair(Mesh(), 1);
      else
        domain->whole = {};
      domain->fingerprint << std::hash<std::string>()(inputs.bytes);
      return domain;
    };
    return resources.cache.get<Domain>(inputs, make, resources.ranks);
  }

  std::shared_ptr<const Domain>
  Domain::from_triangulation(const AnyTriangulation &triangulation,
                             const Problem          &problem,
                             const Communicator     &ranks)
  {
    auto                  domain = std::make_shared<Domain>();
    std::set<std::string> seen;
    domain->whole   = triangulation;
    domain->patches = make_patches(
      problem.boundaries, [&](const std::string &id, const std::string &entry) {
        if (!seen.insert(id).second)
          throw InputError(entry,
                           "the boundary id " + id +
                             " has two conditions. Keep one of them.");
        return Patch{id, unsigned(std::stoul(id))};
      });

    const bool has_subdomains =
      std::visit([&](const auto &given) { return is_divided(*given, ranks); },
                 triangulation);
    domain->n_groups = has_subdomains ? 1 : ranks.size();
    domain->counts   = count(
      triangulation, domain->patches, has_subdomains ? ranks : Communicator());
    if (ranks.min(domain->counts.n_cells) != ranks.max(domain->counts.n_cells))
      throw InputError("Mesh",
                       "a serial triangulation must be the same on all ranks "
                       "of the communicator.");
    for (std::size_t p = 0; p < domain->patches.size(); ++p)
      if (domain->counts.n_faces[p] == 0)
        throw InputError("Boundaries",
                         "no face has the boundary id " +
                           domain->patches[p].name + '.');

    std::vector<Mesh::Region> groups =
      std::visit([&](const auto &given) { return groups_by_id(*given, ranks); },
                 triangulation);
    domain->layout = lay_out_regions(problem, groups, groups.size());
    return domain;
  }

  AnyTriangulation
  Domain::distribute(const Communicator &subdomains,
                     const Communicator &groups) const
  {
    if (n_groups)
      return whole;
    if (groups.size() == 1 || subdomains.rank() > 0)
      return make_triangulation(mesh, counts.dimension, subdomains);
    return make_triangulation(from_first_rank(groups, [&] { return mesh; }),
                              counts.dimension,
                              subdomains);
  }
} // namespace PhononGSIS::detail
