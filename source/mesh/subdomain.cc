#include "base/constants.h"
#include "mesh/serialization.h"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <unordered_map>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The faces of all cells, with the sides of a periodic pair adjacent too.
     */
    std::vector<CellFace>
    joined_faces(const Mesh &mesh, const Patches &patches)
    {
      std::vector<CellFace> faces = sorted_cell_faces(mesh);
      for (CellFace &face : faces)
        if (const Patches::Membership *const member = patches.find(face.key))
          face.key = member->joint_key;
      std::stable_sort(
        faces.begin(), faces.end(), [](const CellFace &a, const CellFace &b) {
          return a.key < b.key;
        });
      return faces;
    }

    /** Cuts a mesh into subdomains, each in a time that goes with its own size.
     */
    class Divider
    {
    public:
      Divider(const Patches                   &patches,
              const std::vector<unsigned int> &owners,
              const unsigned int               n_subdomains)
        : patches(patches)
        , mesh(patches.mesh)
        , vertices(patches.aligned_vertices())
        , owners(owners)
        , cells(n_subdomains)
        , ghosts(n_subdomains)
        , shared_faces(n_subdomains)
        , face_numbers(mesh.cells.size())
      {
        for (unsigned int cell = 0; cell < owners.size(); ++cell)
          cells[owners[cell]].push_back(cell);
        connect();
        if (n_subdomains > 1)
          find_ghosts();
      }

      Subdomain
      subdomain(const unsigned int index) const
      {
        Subdomain share;
        share.global_cells = cells[index];
        share.ghost_cells  = ghosts[index];
        share.first_cells  = first_cells;
        share.shared_faces = shared_faces[index];
        for (const unsigned int cell : share.global_cells)
          {
            share.parts.push_back(parts[cell]);
            share.faces.push_back(face_numbers[cell]);
            share.patches.push_back(patches_of(cell));
          }
        for (const unsigned int cell : share.ghost_cells)
          share.ghost_owners.push_back(owners[cell]);

        share.mesh.dimension = mesh.dimension;
        std::unordered_map<unsigned int, unsigned int> local_vertices;
        for (const auto *list : {&share.global_cells, &share.ghost_cells})
          for (const unsigned int cell : *list)
            for (unsigned int &vertex :
                 share.mesh.cells.emplace_back(mesh.cells[cell]))
              {
                const auto [local, is_new] =
                  local_vertices.emplace(vertex, share.mesh.vertices.size());
                if (is_new)
                  share.mesh.vertices.push_back(vertices[vertex]);
                vertex = local->second;
              }
        return share;
      }

    private:
      /** Number the faces and the connected parts, and find the shared faces.
       */
      void
      connect()
      {
        const std::vector<CellFace>         faces = joined_faces(mesh, patches);
        boost::disjoint_sets_with_storage<> connected(mesh.cells.size());
        for (std::size_t i = 0, number = 0; i < faces.size(); ++i)
          {
            face_numbers[faces[i].cell][faces[i].face] = number;
            if (i + 1 == faces.size() || faces[i].key != faces[i + 1].key)
              {
                ++number;
                continue;
              }
            const unsigned int a = faces[i].cell, b = faces[i + 1].cell;
            connected.union_set(a, b);
            if (owners[a] != owners[b])
              {
                shared_faces[owners[a]][number] = owners[b];
                shared_faces[owners[b]][number] = owners[a];
              }
          }

        std::map<std::size_t, unsigned int> part_numbers;
        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
          {
            const auto [part, is_new] = part_numbers.emplace(
              connected.find_set(cell), first_cells.size());
            if (is_new)
              first_cells.push_back(cell);
            parts.push_back(part->second);
          }
      }

      void
      find_ghosts()
      {
        std::vector<std::vector<unsigned int>> touching(vertices.size());
        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
          for (const unsigned int vertex : mesh.cells[cell])
            if (std::vector<unsigned int> &list = touching[vertex];
                std::count(list.begin(), list.end(), owners[cell]) == 0)
              list.push_back(owners[cell]);

        for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
          for (const unsigned int vertex : mesh.cells[cell])
            for (const unsigned int other : touching[vertex])
              if (other != owners[cell] &&
                  (ghosts[other].empty() || ghosts[other].back() != cell))
                ghosts[other].push_back(cell);
      }

      std::array<unsigned int, max_faces>
      patches_of(const unsigned int cell) const
      {
        std::array<unsigned int, max_faces> result = {};
        for (unsigned int f = 0; f < n_faces(mesh, cell); ++f)
          {
            const Patches::Membership *const member =
              patches.find(face_key(face_vertices(mesh, cell, f)));
            result[f] = member != nullptr ? member->patch : no_index;
          }
        return result;
      }

      const Patches                   &patches;
      const Mesh                      &mesh;
      const std::vector<Vector3>       vertices;
      const std::vector<unsigned int> &owners;

      /** By subdomain. */
      std::vector<std::vector<unsigned int>>            cells, ghosts;
      std::vector<std::map<unsigned int, unsigned int>> shared_faces;

      std::vector<std::array<unsigned int, max_faces>> face_numbers;
      std::vector<unsigned int>                        parts, first_cells;
    };
  } // namespace

  Subdomain
  Subdomain::receive(const std::optional<Patches>    &patches,
                     const std::vector<unsigned int> &owners,
                     const unsigned int               n_subdomains)
  {
    const Communicator    &world = Communicator::world();
    std::optional<Divider> divider;
    world.on_first(
      [&] { divider.emplace(patches.value(), owners, n_subdomains); });
    const std::string bytes = world.deal_out([&](const unsigned int rank) {
      return to_bytes(divider.value().subdomain(rank % n_subdomains));
    });
    return divider ? divider->subdomain(0) : from_bytes<Subdomain>(bytes);
  }
} // namespace PhononGSIS::detail
