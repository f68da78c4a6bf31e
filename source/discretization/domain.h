#pragma once

#include "meshes/patches.h"
#include "meshes/regions.h"
#include "support/cache.h"

#include <variant>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace PhononGSIS::detail
{
  /** A triangulation of either dimension, in metres. */
  using AnyTriangulation =
    std::variant<std::shared_ptr<const dealii::Triangulation<2, 2>>,
                 std::shared_ptr<const dealii::Triangulation<3, 3>>>;

  /**
   * What every rank knows of the whole mesh. Estimates of memory rest on it.
   */
  struct MeshCounts
  {
    unsigned int dimension = 0;

    /** The longest side of the box around the mesh, in metres. */
    double size = 0;

    double n_cells = 0, n_simplices = 0;

    /** Roughly how many cells differ by more than a translation. */
    double n_shapes = 0;

    /** The most faces of any cell, with each subface counted. */
    double most_faces = 0;

    /** For each patch. */
    std::vector<double> n_faces;

    /** The faces of cells that have another material id behind them. */
    double n_region_faces = 0;

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &dimension &size &n_cells &n_simplices &n_shapes &most_faces
        &n_faces &n_region_faces;
    }
  };

  /**
   * The mesh of a problem as a triangulation, and what its ids mean.
   */
  class Domain
  {
  public:
    /**
     * Check the first rank's mesh against the conditions and regions, and make
     * a triangulation of it. Any fault is an InputError on all ranks.
     */
    static std::shared_ptr<const Domain>
    from_mesh(const Problem &problem, const Resources &resources);

    /**
     * A caller's own triangulation, whose boundaries and regions go by their
     * ids. It is either divided among the @p ranks already, or whole on each.
     */
    static std::shared_ptr<const Domain>
    from_triangulation(const AnyTriangulation &triangulation,
                       const Problem          &problem,
                       const Communicator     &ranks);

    /**
     * The triangulation, divided among the @p subdomains. The ranks in
     * @p groups have the same subdomain as this one.
     */
    AnyTriangulation
    distribute(const Communicator &subdomains,
               const Communicator &groups) const;

    std::vector<Patch> patches;
    RegionLayout       layout;
    MeshCounts         counts;

    /**
     * The number of direction groups, if the triangulation leaves no choice.
     */
    std::optional<unsigned int> n_groups;

    /** Tells domains apart in a Cache. */
    Fingerprint fingerprint;

  private:
    /** A triangulation that is made from a mesh is on the first rank only. */
    AnyTriangulation whole;
    Mesh             mesh;
  };
} // namespace PhononGSIS::detail
