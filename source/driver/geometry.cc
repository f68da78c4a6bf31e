#include <phonon_gsis/base/runtime.h>

#include "base/reuse.h"
#include "driver/geometry.h"
#include "fe/exponents.h"
#include "kinetic/bundles.h"
#include "kinetic/instruction_sets.h"
#include "mesh/partition.h"
#include "mesh/serialization.h"

namespace PhononGSIS::detail
{
  namespace
  {
    Patches
    make_patches(const Mesh &mesh, const Boundaries &boundaries)
    {
      Patches patches(mesh);
      for (const Boundaries::Wall &wall : boundaries.walls)
        patches.add(wall.boundary, wall.entry);
      for (const Boundaries::Periodic &pair : boundaries.periodic)
        patches.add_periodic(pair.from, pair.to, pair.drop);
      patches.check_complete();
      patches.find_mean_gradients();
      return patches;
    }

    /** The mesh, and which faces form which patch. */
    Fingerprint
    fingerprint_of(const std::optional<Patches> &patches)
    {
      Fingerprint inputs;
      if (!patches)
        return inputs;
      inputs << patches->mesh.vertices << patches->mesh.cells;
      for (unsigned int p = 0; p < patches->all().size(); ++p)
        inputs << patches->faces_of(p)
               << patches->all()[p].partner.value_or(no_index)
               << patches->all()[p].drop;
      return inputs;
    }

    /** For the world's first rank. All direction groups have the same forest.
     */
    std::vector<unsigned int>
    cell_owners(const WholeMesh   &whole,
                const LocalCells  *forest,
                const unsigned int n_subdomains)
    {
      if (forest != nullptr && Communicator::world().rank() < n_subdomains)
        return forest->owners();
      if (whole.with_faces)
        return partition(whole.with_faces->mesh, n_subdomains);
      return {};
    }
  } // namespace

  WholeMesh::WholeMesh(const Problem &problem, const MeshOutline &outline)
    : outline(outline)
  {
    patches = from_first_rank([&] {
      return with_faces.emplace(make_patches(problem.mesh, problem.boundaries))
        .all();
    });
  }

  std::shared_ptr<const Geometry>
  Geometry::get(const Problem                &problem,
                const WholeMesh              &whole,
                const std::vector<Direction> &directions,
                const unsigned int            n_groups)
  {
    // Ranks on unlike processors must still deal the directions alike.
    const MeshOutline &outline = whole.outline;
    const std::size_t  cell_dofs =
      graded_exponents(outline.frame.dimension,
                       problem.degree,
                       outline.n_simplices == outline.n_cells)
        .size();
    const auto bundle_size =
      static_cast<unsigned int>(Communicator::world().max(
        bundle_size_for(problem.material.modes.size(),
                        available_instruction_sets().back().lanes,
                        cell_dofs)));

    return Reuse::get<Geometry>(
      fingerprint_of(whole.with_faces)
        << problem.degree << directions << n_groups << bundle_size,
      [&] {
        return std::make_shared<const Geometry>(
          whole, problem.degree, directions, n_groups, bundle_size);
      },
      Communicator::world());
  }

  Geometry::Geometry(const WholeMesh              &whole,
                     const unsigned int            degree,
                     const std::vector<Direction> &directions,
                     const unsigned int            n_groups,
                     const unsigned int            bundle_size)
    : ranks(
        Communicator::world().split(Communicator::world().rank() /
                                    (Communicator::world().size() / n_groups)))
    , forest(LocalCells::make_forest(whole.outline, ranks))
    , subdomain(
        Subdomain::receive(whole.with_faces,
                           cell_owners(whole, forest.get(), ranks.size()),
                           ranks.size()))
    , space(Space::create(
        forest ? forest : LocalCells::make(subdomain, whole.outline, ranks),
        degree))
    , grid(assemble_grid(*space, subdomain, whole.patches))
    , order(grid,
            directions,
            {Communicator::world().split(ranks.rank()),
             thread_count(),
             bundle_size})
  {}
} // namespace PhononGSIS::detail
