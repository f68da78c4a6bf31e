#include <phonon_gsis/base/errors.h>

#include "meshes/patches.h"
#include "meshes/periodicity.h"
#include "meshes/topology.h"
#include "support/text.h"

#include <algorithm>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    const Mesh::Boundary &
    require_boundary(const Mesh        &mesh,
                     const std::string &name,
                     const std::string &entry)
    {
      if (const Mesh::Boundary *const found = find_group(mesh.boundaries, name))
        {
          if (found->faces.empty())
            throw InputError(
              entry,
              quote(found->name) +
                " has no face on the boundary of the mesh, so it "
                "takes no condition. Remove it from this entry.");
          return *found;
        }

      std::vector<std::string> usable;
      for (const Mesh::Boundary &boundary : mesh.boundaries)
        if (!boundary.faces.empty())
          usable.push_back(boundary.name);
      throw InputError(entry,
                       no_such_group("boundary", "boundaries", name, usable));
    }

    /**
     * For each face that has a condition: its boundary, and the entry that gave
     * it.
     */
    using Claims =
      std::map<FaceKey, std::pair<const Mesh::Boundary *, std::string>>;

    void
    claim_faces(const Mesh::Boundary &boundary,
                const std::string    &entry,
                Claims               &claims)
    {
      for (const Mesh::Vertices &face : boundary.faces)
        if (const auto found = claims.find(face_key(face));
            found != claims.end())
          {
            const auto &[other, other_entry] = found->second;
            throw InputError(
              entry,
              concat("boundary ",
                     quote(boundary.name),
                     " has two conditions: this one, and one from ",
                     other_entry,
                     other == &boundary ? "" :
                                          " as part of " + quote(other->name),
                     ". Keep one of them."));
          }
      for (const Mesh::Vertices &face : boundary.faces)
        claims[face_key(face)] = {&boundary, entry};
    }

    void
    require_all_claimed(const Mesh &mesh, const Claims &claims)
    {
      std::set<FaceKey> missing;
      for (const Mesh::Vertices &face : boundary_faces(mesh))
        if (claims.count(face_key(face)) == 0)
          missing.insert(face_key(face));
      if (missing.empty())
        return;

      // Of overlapping groups, name the smallest ones that cover what is
      // missing.
      std::multimap<std::size_t, const Mesh::Boundary *> by_size;
      for (const Mesh::Boundary &boundary : mesh.boundaries)
        by_size.emplace(boundary.faces.size(), &boundary);
      std::vector<std::string> names;
      for (const auto &[size, group] : by_size)
        {
          const std::size_t before = missing.size();
          for (const Mesh::Vertices &face : group->faces)
            missing.erase(face_key(face));
          if (missing.size() < before)
            names.push_back(quote(group->name));
        }
      if (!missing.empty())
        names.push_back(concat(missing.size(), " faces in no group"));
      throw InputError(
        "Boundaries",
        "no condition is given for " + join(names) +
          ". Give each boundary exactly one: Isothermal, Diffuse, "
          "Thermalizing, Specular, Partly specular, Rough, Heat flux, Heat "
          "transfer or Periodic.");
    }
  } // namespace

  std::string
  no_such_group(const std::string       &kind,
                const std::string       &plural,
                const std::string       &name,
                std::vector<std::string> names)
  {
    const std::string nearest = nearest_name(name, names);
    if (names.size() > 30)
      {
        names.resize(30);
        names.emplace_back("...");
      }
    return concat("the mesh has no ",
                  kind,
                  ' ',
                  quote(name),
                  ". Did you mean ",
                  quote(nearest),
                  "? Its ",
                  plural,
                  " are ",
                  join(names),
                  '.');
  }

  std::vector<Patch>
  make_patches(const Boundaries                                &conditions,
               const std::function<Patch(const std::string &,
                                         const std::string &)> &name_and_id)
  {
    std::vector<Patch> patches;
    for (const Boundaries::Wall &wall : conditions.walls)
      patches.push_back(name_and_id(wall.boundary, wall.entry));
    for (const auto &[from, to, drop] : conditions.periodic)
      for (const unsigned int side : {0, 1})
        {
          Patch patch =
            name_and_id(side == 0 ? from : to, "Boundaries/Periodic");
          patch.partner = side == 0 ? patches.size() + 1 : patches.size() - 1;
          patch.drop    = side == 0 ? drop : -drop;
          patches.push_back(patch);
        }
    return patches;
  }

  std::vector<Patch>
  apply_conditions(const Boundaries &conditions, Mesh &mesh)
  {
    // A boundary without a number of its own gets one above all others.
    int highest = -1;
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      highest = std::max(highest, boundary.number.value_or(-1));

    Claims                      claims;
    std::set<int>               ids;
    std::vector<Mesh::Boundary> used;
    std::vector<Patch>          patches = make_patches(
      conditions, [&](const std::string &name, const std::string &entry) {
        const Mesh::Boundary &boundary = require_boundary(mesh, name, entry);
        claim_faces(boundary, entry, claims);
        const int number = boundary.number.value_or(-1);
        const int id =
          number >= 0 && ids.insert(number).second ? number : ++highest;
        used.push_back({boundary.name, id, boundary.faces});
        return Patch{boundary.name, unsigned(id)};
      });
    const std::vector<Vector3> aligned = aligned_vertices(mesh, used, patches);
    require_all_claimed(mesh, claims);
    mesh.vertices   = aligned;
    mesh.boundaries = used;
    return patches;
  }
} // namespace PhononGSIS::detail
