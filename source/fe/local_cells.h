#pragma once

#include "base/communicator.h"
#include "mesh/outline.h"
#include "mesh/subdomain.h"

namespace PhononGSIS::detail
{
  /**
   * A deal.II triangulation of either dimension, of which this rank owns some
   * cells. It is in units of the mesh's size, and starts at the mesh's corner
   * to keep all its digits.
   */
  struct LocalCells
  {
    /**
     * A p4est forest, which chooses this rank's cells; or null. The mesh must
     * be a refinement of one short row of coarse cells. Every rank holds those,
     * and deal.II's order of several rows makes ragged subdomains, whose
     * shared faces take twice as long to factor.
     */
    static std::shared_ptr<const LocalCells>
    make_forest(const MeshOutline &outline, const Communicator &ranks);

    /** A fully distributed triangulation; on one rank, a plain one. */
    static std::shared_ptr<const LocalCells>
    make(const Subdomain    &subdomain,
         const MeshOutline  &outline,
         const Communicator &ranks);

    LocalCells(const MeshOutline &outline, Communicator ranks)
      : dimension(outline.frame.dimension)
      , origin(outline.frame.bounding_box()[0])
      , length_unit(outline.frame.size())
      , ranks(std::move(ranks))
    {}

    virtual ~LocalCells() = default;

    /** On the first of the ranks: the owner of each cell of the whole mesh. */
    std::vector<unsigned int>
    owners() const;

    const unsigned int dimension;
    const Vector3      origin;
    const double       length_unit;
    const Communicator ranks;

    /** The own cells' numbers in the whole mesh, ascending. */
    std::vector<unsigned int> global_cells;
  };
} // namespace PhononGSIS::detail
