#include <phonon_gsis/base/runtime.h>

#include "driver/geometry.h"
#include "fe/exponents.h"
#include "kinetic/bundles.h"
#include "kinetic/instruction_sets.h"

namespace PhononGSIS::detail
{
  Fingerprint
  fingerprint_of_space(const Problem &problem, const Patches &patches)
  {
    Fingerprint inputs;
    inputs << problem.mesh.vertices << problem.mesh.cells << problem.degree;
    for (const Patch &patch : patches.all())
      inputs << patch.faces << patch.partner.value_or(no_index) << patch.drop;
    return inputs;
  }

  std::shared_ptr<const Geometry>
  Geometry::get(const Problem                &problem,
                const Patches                &patches,
                const std::vector<Direction> &directions,
                const unsigned int            n_groups)
  {
    // Ranks on unlike processors must still deal the directions alike.
    const Mesh       &mesh = problem.mesh;
    const std::size_t cell_dofs =
      graded_exponents(mesh.dimension,
                       problem.degree,
                       mesh.cells[0].size() == mesh.dimension + 1)
        .size();
    const auto bundle_size =
      static_cast<unsigned int>(Communicator::world().max(
        bundle_size_for(problem.material.modes.size(),
                        available_instruction_sets().back().lanes,
                        cell_dofs)));

    return Reuse::get<Geometry>(
      fingerprint_of_space(problem, patches)
        << directions << n_groups << bundle_size,
      [&] {
        return std::make_shared<const Geometry>(
          problem, patches, directions, n_groups, bundle_size);
      });
  }

  Geometry::Geometry(const Problem                &problem,
                     const Patches                &patches,
                     const std::vector<Direction> &directions,
                     const unsigned int            n_groups,
                     const unsigned int            bundle_size)
    : ranks(
        Communicator::world().split(Communicator::world().rank() /
                                    (Communicator::world().size() / n_groups)))
    , subdomain(patches, ranks.rank(), ranks.size())
    , space(Space::create(subdomain.mesh,
                          problem.degree,
                          problem.mesh.size(),
                          ranks))
    , grid(assemble_grid(*space, subdomain, patches))
    , order(grid,
            directions,
            {Communicator::world().split(ranks.rank()),
             thread_count(),
             bundle_size})
  {}
} // namespace PhononGSIS::detail
