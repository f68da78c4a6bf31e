#include <phonon_gsis/base/errors.h>

#include "base/constants.h"
#include "base/text.h"
#include "base/units.h"
#include "mesh/geometry.h"
#include "mesh/patches.h"
#include "mesh/periodicity.h"

#include <boost/pending/disjoint_sets.hpp>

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

    /**
     * How far a node may be from its partner's image: as far as the rounding of
     * a file's coordinates to five digits puts it, but much less than an edge.
     */
    double
    node_tolerance(const Mesh           &mesh,
                   const Mesh::Vertices &face,
                   const double          largest_coordinate)
    {
      return std::min(1e-4 * largest_coordinate,
                      0.1 * shortest_edge(mesh, face));
    }

    /** Where two sets of as many points differ most, and by how much. */
    std::string
    worst_mismatch(const Mesh                 &mesh,
                   const std::vector<Vector3> &sources,
                   const std::vector<Vector3> &targets)
    {
      // The median of the translations is not moved by the few that are wrong.
      const PointFinder finder(targets);
      const Vector3     mean = centre(targets) - centre(sources);
      Vector3           median;
      for (unsigned int d = 0; d < 3; ++d)
        {
          std::vector<double> steps;
          steps.reserve(sources.size());
          for (const Vector3 &source : sources)
            steps.push_back(targets[finder.nearest(source + mean)][d] -
                            source[d]);
          std::sort(steps.begin(), steps.end());
          median[d] = steps[steps.size() / 2];
        }

      double  worst = 0;
      Vector3 place;
      for (const Vector3 &source : sources)
        if (const double distance =
              norm(targets[finder.nearest(source + median)] - source - median);
            distance >= worst)
          std::tie(worst, place) = std::pair(distance, source);
      return concat("the node at ",
                    point_text(place, mesh.dimension),
                    " m is ",
                    length_text(worst),
                    " from the nearest counterpart");
    }
  } // namespace

  Patches::Patches(const Mesh &mesh)
    : mesh(mesh)
  {}

  const Mesh::Boundary *
  find_boundary(const Mesh &mesh, const std::string &name)
  {
    std::vector<std::string> names;
    names.reserve(mesh.boundaries.size());
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      names.push_back(boundary.name);
    if (const auto found = find_name(name, names))
      return &mesh.boundaries[*found];
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      if (boundary.number && std::to_string(*boundary.number) == name)
        return &boundary;
    return nullptr;
  }

  const Mesh::Boundary &
  Patches::require_boundary(const std::string &name,
                            const std::string &entry) const
  {
    if (const Mesh::Boundary *const found = find_boundary(mesh, name))
      return *found;

    std::vector<std::string> usable;
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      if (!boundary.faces.empty())
        usable.push_back(boundary.name);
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
    const Mesh::Boundary &boundary = require_boundary(name, entry);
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

    const std::vector<Vector3> sources = positions(mesh, source_vertices),
                               targets = positions(mesh, target_vertices);
    const Vector3     translation      = centre(targets) - centre(sources);
    const PointFinder finder(targets);
    const auto [low, high] = mesh.bounding_box();
    for (const Mesh::Vertices &face : faces_of(first))
      {
        Mesh::Vertices image;
        for (const unsigned int vertex : face)
          {
            const Vector3 moved = mesh.vertices[vertex] + translation;
            image.push_back(target_vertices[finder.nearest(moved)]);
            if (norm(mesh.vertices[image.back()] - moved) >
                node_tolerance(mesh, face, std::max(norm(low), norm(high))))
              throw mismatch(worst_mismatch(mesh, sources, targets));
            vertex_pairs.push_back({{vertex, image.back(), first}});
          }

        const auto partner = members.find(face_key(image));
        if (partner == members.end() || partner->second.patch != second)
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
  Patches::find_mean_gradients()
  {
    if (vertex_pairs.empty())
      return;
    boost::disjoint_sets_with_storage<> parts(mesh.vertices.size());
    for (const Mesh::Vertices &cell : mesh.cells)
      for (const unsigned int vertex : cell)
        parts.union_set(cell[0], vertex);
    for (const auto &[vertex, image, patch] : vertex_pairs)
      {
        parts.union_set(vertex, image);
        parts.union_set(vertex, faces_of(patch)[0][0]);
      }

    std::map<std::size_t, std::vector<unsigned int>> sources_by_part;
    for (unsigned int p = 0; p < patches.size(); ++p)
      if (patches[p].partner > p)
        sources_by_part[parts.find_set(faces_of(p)[0][0])].push_back(p);
    for (const auto &part : sources_by_part)
      fit_mean_gradient(part.second, patches);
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
    std::multimap<unsigned int, std::pair<unsigned int, Vector3>> images;
    for (const auto &[vertex, image, patch] : vertex_pairs)
      {
        images.insert({vertex, {image, patches[patch].translation}});
        images.insert({image, {vertex, -1 * patches[patch].translation}});
      }

    // A corner has several images. All of them follow from the first one.
    std::vector<Vector3> aligned = mesh.vertices;
    std::vector<bool>    is_placed(aligned.size());
    for (const auto &pair : vertex_pairs)
      for (std::vector<unsigned int> open = {pair[0]}; !open.empty();)
        {
          const unsigned int vertex = open.back();
          open.pop_back();
          is_placed[vertex] = true;
          for (auto [at, end] = images.equal_range(vertex); at != end; ++at)
            if (const auto &[image, translation] = at->second;
                !is_placed[image])
              {
                aligned[image]   = aligned[vertex] + translation;
                is_placed[image] = true;
                open.push_back(image);
              }
        }
    return aligned;
  }

  const Patches::Membership *
  Patches::find(const FaceKey &face) const
  {
    const auto member = members.find(face);
    return member == members.end() ? nullptr : &member->second;
  }
} // namespace PhononGSIS::detail
