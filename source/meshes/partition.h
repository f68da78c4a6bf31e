#pragma once

#include <phonon_gsis/mesh/mesh.h>

namespace PhononGSIS::detail
{
  /** The middle of a cell's points, and the sides of the box around them. */
  struct CellExtent
  {
    explicit CellExtent(const std::vector<Vector3> &points);

    Vector3 middle, widths;
  };

  /**
   * The piece of each cell. The cells are halved again and again across their
   * longest extent. That gives compact, nearly convex pieces, which a sweep
   * enters and leaves only once.
   */
  std::vector<unsigned int>
  partition(const std::vector<CellExtent> &cells,
            unsigned int                   dimension,
            unsigned int                   n_pieces);

  std::vector<unsigned int>
  partition(const Mesh &mesh, unsigned int n_pieces);
} // namespace PhononGSIS::detail
