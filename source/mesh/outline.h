#pragma once

#include <phonon_gsis/mesh/mesh.h>

namespace PhononGSIS::detail
{
  /** What every rank knows of the whole mesh, which only the first one has. */
  struct MeshOutline
  {
    /** Check the first rank's mesh, and tell all ranks of it. */
    static MeshOutline
    of(const Mesh &mesh);

    /** The mesh without its cells and faces: the corners of the box around it,
     * and the boundaries' names. */
    Mesh frame;

    std::size_t n_cells = 0, n_simplices = 0;

    /** Roughly how many cells differ by more than a translation. */
    std::size_t n_shapes = 0;

    /** For each boundary. */
    std::vector<std::size_t> n_faces;

    /** For a Box of quadrilaterals or hexahedra: by axis, where its cells meet.
     * Else empty. */
    std::vector<std::vector<double>> planes;
  };

  /** The frame of a MeshOutline. */
  Mesh
  frame_of(const Mesh &mesh);
} // namespace PhononGSIS::detail
