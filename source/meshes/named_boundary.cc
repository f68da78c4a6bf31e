#include <phonon_gsis/base/errors.h>

#include "meshes/geometry.h"
#include "meshes/topology.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>
#include <set>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /**
     * A point with the digits that a user would type, so that x == 1e-6 holds.
     */
    Vector3
    as_typed(Vector3 point, const double mesh_size)
    {
      for (double &x : point.components)
        x = std::abs(x) < 1e-10 * mesh_size ? 0 : *to_number(rounded(x, 10));
      return point;
    }
  } // namespace

  void
  name_boundary(Mesh                                       &mesh,
                const std::string                          &name,
                const std::function<bool(const Vector3 &)> &is_there,
                Log                                        &log)
  {
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      if (fold(boundary.name) == fold(name) ||
          (boundary.number && std::to_string(*boundary.number) == name))
        throw InputError("the mesh already has a boundary " + quote(name) +
                         ". Choose another name.");

    const double           size = mesh.size();
    Mesh::Boundary         named{name, std::nullopt, {}};
    std::set<FaceKey>      taken;
    double                 area = 0;
    std::optional<Vector3> cut_face;
    for (const Mesh::Vertices &face : boundary_faces(mesh))
      {
        const std::vector<Vector3> corners  = positions(mesh, face);
        const Vector3              middle   = centre(corners);
        const bool                 is_taken = is_there(as_typed(middle, size));
        if (is_taken)
          {
            named.faces.push_back(face);
            taken.insert(face_key(face));
            area += norm(area_vector(corners));
          }

        // Halfway to its corners, a face may touch a condition meant for the
        // side next to it; so only faces that are taken are tried further out.
        for (const Vector3 &corner : corners)
          if (is_there(as_typed(
                middle + (is_taken ? 0.98 : 0.8) * (corner - middle), size)) !=
              is_taken)
            cut_face = middle;
      }

    if (named.faces.empty())
      throw InputError(
        "no boundary face has its centre there. x, y and z are in metres; "
        "--check lists the extent of each boundary. A narrow part needs faces "
        "as narrow.");
    if (cut_face)
      log.warn(concat("the edge of the boundary ",
                      quote(name),
                      " runs through a face near ",
                      point_text(*cut_face, mesh.dimension),
                      " m. Faces count whole or not at all, which gives it ",
                      mesh.dimension == 2 ?
                        "a length of " + length_text(area) :
                        "an area of " + rounded(area) + " m^2",
                      ". Put nodes on its edge."));

    for (Mesh::Boundary &boundary : mesh.boundaries)
      boundary.faces.erase(std::remove_if(boundary.faces.begin(),
                                          boundary.faces.end(),
                                          [&](const Mesh::Vertices &face) {
                                            return taken.count(face_key(face)) >
                                                   0;
                                          }),
                           boundary.faces.end());
    mesh.boundaries.push_back(named);
  }
} // namespace PhononGSIS
