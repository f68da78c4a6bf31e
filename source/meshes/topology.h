#pragma once

#include <phonon_gsis/mesh/mesh.h>

namespace PhononGSIS::detail
{

  /**
   * A face's sorted vertices, filled up with no_index: its name from any side.
   */
  using FaceKey = std::array<unsigned int, 4>;

  FaceKey
  face_key(const Mesh::Vertices &face);

  unsigned int
  n_faces(const Mesh &mesh, unsigned int cell);

  /** The vertices of a cell's face, with deal.II's numbering of faces. */
  Mesh::Vertices
  face_vertices(const Mesh &mesh, unsigned int cell, unsigned int face);

  /** A face as one cell sees it. */
  struct CellFace
  {
    FaceKey      key;
    unsigned int cell;
    unsigned int face;
  };

  /**
   * The faces of all cells, sorted so that the sides of a face are adjacent.
   */
  std::vector<CellFace>
  sorted_cell_faces(const Mesh &mesh);

  /** The faces that belong to one cell only. */
  std::vector<Mesh::Vertices>
  boundary_faces(const Mesh &mesh);
} // namespace PhononGSIS::detail
