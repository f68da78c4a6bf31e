#include "meshes/topology.h"
#include "support/constants.h"

#include <algorithm>
#include <tuple>

namespace PhononGSIS::detail
{
  namespace
  {
    const std::vector<Mesh::Vertices> &
    reference_faces(const Mesh &mesh, const unsigned int cell)
    {
      static const std::vector<Mesh::Vertices>
        triangle      = {{0, 1}, {1, 2}, {2, 0}},
        quadrilateral = {{0, 2}, {1, 3}, {0, 1}, {2, 3}},
        tetrahedron   = {{0, 1, 2}, {1, 0, 3}, {0, 2, 3}, {2, 1, 3}},
        hexahedron    = {{0, 2, 4, 6},
                         {1, 3, 5, 7},
                         {0, 4, 1, 5},
                         {2, 6, 3, 7},
                         {0, 1, 2, 3},
                         {4, 5, 6, 7}};

      const bool is_simplex = mesh.cells[cell].size() == mesh.dimension + 1;
      if (mesh.dimension == 2)
        return is_simplex ? triangle : quadrilateral;
      return is_simplex ? tetrahedron : hexahedron;
    }
  } // namespace

  FaceKey
  face_key(const Mesh::Vertices &face)
  {
    FaceKey key = {{no_index, no_index, no_index, no_index}};
    std::partial_sort_copy(face.begin(), face.end(), key.begin(), key.end());
    return key;
  }

  unsigned int
  n_faces(const Mesh &mesh, const unsigned int cell)
  {
    return reference_faces(mesh, cell).size();
  }

  Mesh::Vertices
  face_vertices(const Mesh        &mesh,
                const unsigned int cell,
                const unsigned int face)
  {
    Mesh::Vertices vertices = reference_faces(mesh, cell)[face];
    for (unsigned int &vertex : vertices)
      vertex = mesh.cells[cell][vertex];
    return vertices;
  }

  std::vector<CellFace>
  sorted_cell_faces(const Mesh &mesh)
  {
    std::vector<CellFace> faces;
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      for (unsigned int face = 0; face < n_faces(mesh, cell); ++face)
        faces.push_back(
          {face_key(face_vertices(mesh, cell, face)), cell, face});
    std::sort(
      faces.begin(), faces.end(), [](const CellFace &a, const CellFace &b) {
        return std::tie(a.key, a.cell) < std::tie(b.key, b.cell);
      });
    return faces;
  }

  std::vector<Mesh::Vertices>
  boundary_faces(const Mesh &mesh)
  {
    const std::vector<CellFace> faces = sorted_cell_faces(mesh);
    std::vector<Mesh::Vertices> lone;
    for (std::size_t i = 0; i < faces.size(); ++i)
      if ((i == 0 || faces[i - 1].key != faces[i].key) &&
          (i + 1 == faces.size() || faces[i + 1].key != faces[i].key))
        lone.push_back(face_vertices(mesh, faces[i].cell, faces[i].face));
    return lone;
  }
} // namespace PhononGSIS::detail
