#include <phonon_gsis/base/errors.h>

#include "base/constants.h"
#include "base/text.h"
#include "mesh/geometry.h"
#include "mesh/patches.h"

#include <algorithm>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    Mesh::Vertices
    vertices_of(const std::vector<Mesh::Vertices> &faces)
    {
      std::set<unsigned int> vertices;
      for (const Mesh::Vertices &face : faces)
        vertices.insert(face.begin(), face.end());
      return {vertices.begin(), vertices.end()};
    }

    double
    shortest_edge(const Mesh &mesh, const Mesh::Vertices &face)
    {
      double shortest = infinity;
      for (const unsigned int a : face)
        for (const unsigned int b : face)
          if (a != b)
            shortest =
              std::min(shortest, norm(mesh.vertices[a] - mesh.vertices[b]));
      return shortest;
    }
  } // namespace

  Patches::Patches(const Mesh &mesh)
    : mesh(mesh)
  {}

  const Mesh::Boundary &
  Patches::find_boundary(const std::string &name,
                         const std::string &entry) const
  {
    std::vector<std::string> names, usable;
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      {
        names.push_back(boundary.name);
        if (!boundary.faces.empty())
          usable.push_back(boundary.name);
      }
    if (const auto found = find_name(name, names))
      return mesh.boundaries[*found];
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      if (boundary.number && std::to_string(*boundary.number) == name)
        return boundary;

    const std::string nearest = nearest_name(name, usable);
    if (usable.size() > 30)
      {
        usable.resize(30);
        usable.emplace_back("...");
      }
    throw InputError(entry,
                     concat("the mesh has no boundary ",
                            quote(name),
                            ". Did you mean ",
                            quote(nearest),
                            "? Its boundaries are ",
                            join(usable),
                            '.'));
  }

  unsigned int
  Patches::add(const std::string &name, const std::string &entry)
  {
    const Mesh::Boundary &boundary = find_boundary(name, entry);
    if (boundary.faces.empty())
      throw InputError(entry,
                       quote(boundary.name) +
                         " has no face on the boundary of the mesh, so it "
                         "takes no condition. Remove it from this entry.");

    const unsigned int index = patches.size();
    for (const Mesh::Vertices &face : boundary.faces)
      if (const auto [member, is_new] =
            members.insert({face_key(face), {index, face_key(face)}});
          !is_new && member->second.patch != index)
        {
          const Patch      &other   = patches[member->second.patch];
          const std::string overlap = other.name == boundary.name ?
                                        "" :
                                        " as part of " + quote(other.name);
          throw InputError(
            entry,
            concat("boundary ",
                   quote(boundary.name),
                   " has two conditions: this one, and one from ",
                   other.entry,
                   overlap,
                   ". Keep one of them."));
        }
    patches.push_back({boundary.name, entry, std::nullopt, {}, 0});
    boundaries.push_back(&boundary);
    return index;
  }

  void
  Patches::add_periodic(const std::string &from,
                        const std::string &to,
                        const double       drop)
  {
    const std::string  entry = "Boundaries/Periodic";
    const unsigned int first = add(from, entry), second = add(to, entry);
    Patch             &source = patches[first], &target = patches[second];
    const auto         mismatch = [&](const std::string &detail) {
      return InputError(
        entry,
        concat("the nodes of ",
               quote(source.name),
               " and ",
               quote(target.name),
               " do not match: ",
               detail,
               ". Periodic sides must be meshed alike and differ by a "
                       "translation; in Gmsh use Periodic Curve or Periodic Surface."));
    };

    const Mesh::Vertices source_vertices = vertices_of(faces_of(first)),
                         target_vertices = vertices_of(faces_of(second));
    if (source_vertices.size() != target_vertices.size() ||
        faces_of(first).size() != faces_of(second).size())
      throw mismatch(concat("they have ",
                            faces_of(first).size(),
                            " and ",
                            faces_of(second).size(),
                            " faces"));

    const Vector3 translation = centre(positions(mesh, target_vertices)) -
                                centre(positions(mesh, source_vertices));
    const PointFinder finder(positions(mesh, target_vertices));
    for (const Mesh::Vertices &face : faces_of(first))
      {
        Mesh::Vertices image;
        const double   tolerance = 1e-5 * shortest_edge(mesh, face);
        for (const unsigned int vertex : face)
          for (const unsigned int found :
               finder.near(mesh.vertices[vertex] + translation, tolerance))
            {
              image.push_back(target_vertices[found]);
              vertex_pairs.push_back({{vertex, image.back(), first}});
            }

        const auto partner = members.find(face_key(image));
        if (image.size() != face.size() || partner == members.end() ||
            partner->second.patch != second)
          throw mismatch(
            "the face at " +
            point_text(centre(positions(mesh, face)), mesh.dimension) +
            " m has no counterpart");
        partner->second.joint_key = face_key(face);
      }

    source.partner     = second;
    target.partner     = first;
    source.translation = translation;
    target.translation = -1 * translation;
    source.drop        = drop;
    target.drop        = -drop;
  }

  void
  Patches::check_complete() const
  {
    // Of overlapping groups, name the smallest ones that cover what is missing.
    std::vector<const Mesh::Boundary *> groups;
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      groups.push_back(&boundary);
    std::stable_sort(
      groups.begin(), groups.end(), [](const auto *a, const auto *b) {
        return a->faces.size() < b->faces.size();
      });

    std::set<FaceKey> missing;
    for (const Mesh::Vertices &face : boundary_faces(mesh))
      if (find(face_key(face)) == nullptr)
        missing.insert(face_key(face));
    if (missing.empty())
      return;

    std::vector<std::string> names;
    for (const Mesh::Boundary *group : groups)
      {
        const std::size_t before = missing.size();
        for (const Mesh::Vertices &face : group->faces)
          missing.erase(face_key(face));
        if (missing.size() < before)
          names.push_back(quote(group->name));
      }
    if (!missing.empty())
      names.push_back(concat(missing.size(), " faces in no group"));
    throw InputError("Boundaries",
                     "no condition is given for " + join(names) +
                       ". Give each boundary exactly one: Isothermal, Diffuse, "
                       "Thermalizing, Specular, Heat flux or Periodic.");
  }

  std::vector<Vector3>
  Patches::aligned_vertices() const
  {
    std::vector<Vector3> aligned = mesh.vertices;
    for (const auto &[vertex, image, patch] : vertex_pairs)
      aligned[image] = aligned[vertex] + patches[patch].translation;
    return aligned;
  }

  const Patches::Membership *
  Patches::find(const FaceKey &face) const
  {
    const auto member = members.find(face);
    return member == members.end() ? nullptr : &member->second;
  }
} // namespace PhononGSIS::detail
