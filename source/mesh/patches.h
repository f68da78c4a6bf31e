#pragma once

#include "mesh/topology.h"

#include <map>

namespace PhononGSIS::detail
{
  /** A boundary that has been given a condition. */
  struct Patch
  {
    std::string name;

    /** The parameter that named it, for messages. */
    std::string entry;

    /** For a periodic patch: the other one, and the way from here to there. */
    std::optional<unsigned int> partner;
    Vector3                     translation;

    /** For a periodic patch: its temperature minus the partner's. */
    double drop = 0;

    /** For a periodic patch: that of its sample's temperature, in K/m. */
    Vector3 mean_gradient = {};
  };

  /** The boundary of this name or number, or nullptr. */
  const Mesh::Boundary *
  find_boundary(const Mesh &mesh, const std::string &name);

  /** The division of a mesh's boundary into patches: each face is in one. */
  class Patches
  {
  public:
    struct Membership
    {
      unsigned int patch;

      /** The name of the face; both faces of a periodic pair have the same. */
      FaceKey joint_key;
    };

    explicit Patches(const Mesh &mesh);

    /** Make the boundary of this name or number the next patch. */
    unsigned int
    add(const std::string &name, const std::string &entry);

    /** Add two patches whose faces are the same but for a translation. */
    void
    add_periodic(const std::string &from, const std::string &to, double drop);

    /** Call this after the last pair. See fit_mean_gradient(). */
    void
    find_mean_gradients();

    /** Throw an InputError unless every boundary face is in a patch. */
    void
    check_complete() const;

    /**
     * The mesh's vertices, with each periodic one moved exactly onto its
     * partner's image. Faces that differed by the rounding in a file would leak
     * energy.
     */
    std::vector<Vector3>
    aligned_vertices() const;

    const std::vector<Mesh::Vertices> &
    faces_of(const unsigned int patch) const
    {
      return boundaries[patch]->faces;
    }

    const std::vector<Patch> &
    all() const
    {
      return patches;
    }

    /** Where a face belongs, or nullptr for an interior face. */
    const Membership *
    find(const FaceKey &face) const;

    const Mesh &mesh;

  private:
    const Mesh::Boundary &
    require_boundary(const std::string &name, const std::string &entry) const;

    std::vector<Patch>                  patches;
    std::vector<const Mesh::Boundary *> boundaries;
    std::map<FaceKey, Membership>       members;

    /** A periodic vertex, its partner, and the patch of the first. */
    std::vector<std::array<unsigned int, 3>> vertex_pairs;
  };
} // namespace PhononGSIS::detail
