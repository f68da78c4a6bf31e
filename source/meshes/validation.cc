#include <phonon_gsis/base/errors.h>

#include "meshes/geometry.h"
#include "meshes/topology.h"
#include "meshes/validation.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    [[noreturn]] void
    refuse(const Mesh           &mesh,
           const Mesh::Vertices &place,
           const std::string    &what,
           const std::string    &remedy)
    {
      throw InputError(
        "Mesh",
        concat("the mesh has ",
               what,
               " near ",
               point_text(centre(positions(mesh, place)), mesh.dimension),
               " m. ",
               remedy));
    }

    void
    check_numbering(const Mesh &mesh)
    {
      if (mesh.cells.empty() || (mesh.dimension != 2 && mesh.dimension != 3))
        throw InputError("Mesh", "a mesh needs cells, in 2 or 3 dimensions.");

      for (const Mesh::Vertices &cell : mesh.cells)
        {
          const bool is_known = cell.size() == mesh.dimension + 1 ||
                                cell.size() == 1U << mesh.dimension;
          if (!is_known ||
              (mesh.dimension == 3 && cell.size() != mesh.cells[0].size()))
            throw InputError("Mesh",
                             "cells must be triangles and quadrilaterals, or "
                             "all tetrahedra, or all hexahedra.");
          if (*std::max_element(cell.begin(), cell.end()) >=
              mesh.vertices.size())
            throw InputError("Mesh",
                             "a cell refers to a vertex that does not exist.");
        }
    }

    void
    check_cells(const Mesh &mesh)
    {
      const double flat = 1e-10;
      for (const Mesh::Vertices &cell : mesh.cells)
        {
          // A straight corner is harmless; a collapsed edge is not.
          const std::vector<double> jacobians = corner_jacobians(mesh, cell);
          const std::size_t         n_sound =
            std::count_if(jacobians.begin(),
                          jacobians.end(),
                          [&](const double j) { return j > flat; });
          if (4 * n_sound < 3 * jacobians.size())
            refuse(mesh,
                   cell,
                   "a degenerate cell, flat or twisted,",
                   "Mesh the geometry again, or for a box lower the grading.");
          if (*std::min_element(jacobians.begin(), jacobians.end()) < -flat)
            refuse(mesh,
                   cell,
                   "a degenerate cell that is not convex",
                   "Mesh the geometry again, or use triangles or tetrahedra.");
        }
    }

    /** The two cells of a face must lie on opposite sides of it. */
    void
    check_neighbors(const Mesh &mesh)
    {
      const std::vector<CellFace> faces = sorted_cell_faces(mesh);
      for (std::size_t i = 0; i + 1 < faces.size(); ++i)
        if (faces[i].key == faces[i + 1].key)
          {
            const Mesh::Vertices face =
              face_vertices(mesh, faces[i].cell, faces[i].face);
            const std::vector<Vector3> corners     = positions(mesh, face);
            const auto                 is_in_front = [&](const CellFace &side) {
              return dot(centre(positions(mesh, mesh.cells[side.cell])) -
                           centre(corners),
                         area_vector(corners)) > 0;
            };
            const bool has_third =
              i + 2 < faces.size() && faces[i + 2].key == faces[i].key;
            if (has_third || is_in_front(faces[i]) == is_in_front(faces[i + 1]))
              refuse(mesh,
                     face,
                     "overlapping, non-conforming cells",
                     "Remove the duplicate surface or volume, or mesh again.");
          }
    }

    bool
    lies_on_face(const Vector3 &point, const std::vector<Vector3> &x)
    {
      const Vector3        normal        = normalized(area_vector(x));
      double               shortest_edge = norm(x[1] - x[0]);
      std::vector<Vector3> ring          = x;
      if (x.size() == 4)
        std::swap(ring[2], ring[3]);
      for (std::size_t i = 0; x.size() > 2 && i < x.size(); ++i)
        {
          const Vector3 edge = ring[(i + 1) % x.size()] - ring[i];
          shortest_edge      = std::min(shortest_edge, norm(edge));
          if (dot(cross(edge, point - ring[i]), normal) <
              -1e-9 * dot(edge, edge))
            return false;
        }
      return std::abs(dot(point - centre(x), normal)) < 1e-9 * shortest_edge;
    }

    /**
     * Cells that touch without sharing a face leave two boundaries in one
     * place.
     */
    void
    check_conformity(const Mesh &mesh)
    {
      const std::vector<Mesh::Vertices> faces = boundary_faces(mesh);
      std::vector<Vector3>              centres(faces.size());
      for (std::size_t f = 0; f < faces.size(); ++f)
        centres[f] = centre(positions(mesh, faces[f]));

      const PointFinder finder(centres);
      for (std::size_t f = 0; f < faces.size(); ++f)
        {
          const std::vector<Vector3> corners = positions(mesh, faces[f]);
          for (const unsigned int other :
               finder.near(centres[f], radius(corners)))
            if (other != f && lies_on_face(centres[other], corners))
              refuse(mesh,
                     faces[f],
                     "non-conforming cells, which touch without sharing their "
                     "nodes,",
                     "Join the parts in Gmsh with Coherence or "
                     "BooleanFragments. A slit needs a finite width.");
        }
    }

    /**
     * For a hexahedron with warped faces, points very near those are outside.
     */
    bool
    is_in_cell(const Vector3 &point, const Mesh &mesh, const unsigned int cell)
    {
      const Vector3 middle = centre(positions(mesh, mesh.cells[cell]));
      for (unsigned int f = 0; f < n_faces(mesh, cell); ++f)
        {
          const std::vector<Vector3> x =
            positions(mesh, face_vertices(mesh, cell, f));
          const Vector3 normal = area_vector(x);
          for (const Vector3 &corner : x)
            if (dot(point - corner, normal) / dot(middle - centre(x), normal) <
                -1e-9)
              return false;
        }
      return true;
    }

    /**
     * Where one part of a mesh lies on another, its boundary runs through
     * cells.
     */
    void
    check_overlap(const Mesh &mesh)
    {
      const std::vector<Mesh::Vertices>   faces = boundary_faces(mesh);
      std::vector<Vector3>                points;
      std::vector<const Mesh::Vertices *> face_of_point;
      for (const Mesh::Vertices &face : faces)
        for (const unsigned int vertex : face)
          {
            points.push_back(
              0.5 * (mesh.vertices[vertex] + centre(positions(mesh, face))));
            face_of_point.push_back(&face);
          }

      const PointFinder finder(points);
      for (unsigned int c = 0; c < mesh.cells.size(); ++c)
        {
          const Mesh::Vertices      &cell    = mesh.cells[c];
          const std::vector<Vector3> corners = positions(mesh, cell);
          for (const unsigned int p : finder.within(bounding_box(corners)))
            if (const Mesh::Vertices &face = *face_of_point[p];
                std::find_first_of(
                  face.begin(), face.end(), cell.begin(), cell.end()) ==
                  face.end() &&
                is_in_cell(points[p], mesh, c))
              refuse(mesh,
                     face,
                     "overlapping cells, one part on top of another,",
                     "In Gmsh, cut a hole with BooleanDifference, or join "
                     "parts with BooleanFragments.");
        }
    }
  } // namespace

  void
  check_mesh(const Mesh &mesh)
  {
    check_numbering(mesh);
    check_cells(mesh);
    check_neighbors(mesh);
    check_conformity(mesh);
    check_overlap(mesh);
  }
} // namespace PhononGSIS::detail
