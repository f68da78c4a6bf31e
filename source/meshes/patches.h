#pragma once

#include <phonon_gsis/kinetic/boundary_condition.h>
#include <phonon_gsis/mesh/mesh.h>

#include "support/text.h"

namespace PhononGSIS::detail
{
  /**
   * A part of the boundary with one condition: the faces of one boundary id.
   */
  struct Patch
  {
    std::string  name;
    unsigned int boundary_id = 0;

    /** For a periodic patch: the other one, and the way there in metres. */
    std::optional<unsigned int> partner     = {};
    Vector3                     translation = {};

    /** For a periodic patch: its temperature minus the partner's. */
    double drop = 0;

    /** For a periodic patch: that of its sample's temperature, in K/m. */
    Vector3 mean_gradient = {};
  };

  /** The boundary or region of this name or number, or nullptr. */
  template <typename Group>
  const Group *
  find_group(const std::vector<Group> &groups, const std::string &name)
  {
    for (const Group &group : groups)
      if (group.name == name)
        return &group;
    for (const Group &group : groups)
      if (fold(group.name) == fold(name))
        return &group;
    for (const Group &group : groups)
      if (const std::optional<long> number = group.number;
          number && std::to_string(*number) == name)
        return &group;
    return nullptr;
  }

  /** The message for a @p name that is none of a mesh's @p names of one @p kind. */
  std::string
  no_such_group(const std::string       &kind,
                const std::string       &plural,
                const std::string       &name,
                std::vector<std::string> names);

  /**
   * The patches of the walls in their order, then both of each periodic pair.
   * @p name_and_id looks up a boundary that an entry names.
   */
  std::vector<Patch>
  make_patches(
    const Boundaries                                     &conditions,
    const std::function<Patch(const std::string &name,
                              const std::string &entry)> &name_and_id);

  /**
   * Get a mesh ready to become a triangulation, and return its patches. After
   * this, its boundaries are just those patches, and their numbers are the
   * boundary ids. Periodic nodes are moved exactly onto their partners' images,
   * since faces that differed by the rounding in a file would leak energy. It
   * is an InputError unless each boundary face has exactly one condition.
   */
  std::vector<Patch>
  apply_conditions(const Boundaries &conditions, Mesh &mesh);
} // namespace PhononGSIS::detail
