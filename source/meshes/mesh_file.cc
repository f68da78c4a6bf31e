#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/mesh/mesh.h>

#include "input/text_file.h"
#include "meshes/element_blocks.h"
#include "meshes/geometry.h"
#include "meshes/mesh_file.h"
#include "meshes/serialization.h"
#include "meshes/topology.h"
#include "meshes/validation.h"
#include "support/constants.h"
#include "support/text.h"

#include <algorithm>
#include <set>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /** From Gmsh's node tags to the mesh's vertices. */
    using Numbering = std::map<std::size_t, unsigned int>;

    void
    check_dimension(const ElementBlocks &model, const unsigned int dimension)
    {
      unsigned int highest = 0;
      for (const ElementBlocks::Block &block : model.blocks)
        highest = std::max(highest, block.dimension);

      if (highest > dimension)
        throw InputError("the mesh has the wrong dimension: it is 3D, but "
                         "Dimension is 2. Set Dimension = 3.");
      if (highest == 2 && dimension == 3)
        throw InputError("the mesh has the wrong dimension: it has no volume "
                         "cells, but Dimension is 3. Set Dimension = 2, or add "
                         "a Physical Volume and mesh in 3D.");
      if (highest < dimension)
        throw InputError(
          concat("the file has no cells. Once any physical group exists, Gmsh "
                 "saves only the elements in groups: add a Physical ",
                 dimension == 2 ? "Surface" : "Volume",
                 " for the sample, and mesh again."));
    }

    /**
     * The blocks that make up the sample. As in a saved mesh, physical groups
     * of the full dimension select them, unless there are none.
     */
    std::vector<const ElementBlocks::Block *>
    sample_blocks(const ElementBlocks &model, const unsigned int dimension)
    {
      std::vector<const ElementBlocks::Block *> all, grouped;
      for (const ElementBlocks::Block &block : model.blocks)
        if (block.dimension == dimension)
          {
            all.push_back(&block);
            if (!block.physical_groups.empty())
              grouped.push_back(&block);
          }
      return grouped.empty() ? all : grouped;
    }

    Numbering
    add_vertices(const ElementBlocks &model, const double scale, Mesh &mesh)
    {
      Numbering numbering;
      for (const ElementBlocks::Block *block :
           sample_blocks(model, mesh.dimension))
        for (const std::size_t tag : block->corners)
          numbering[tag] = 0;
      for (auto &node : numbering)
        {
          node.second = mesh.vertices.size();
          mesh.vertices.emplace_back(infinity);
        }

      for (std::size_t i = 0; i < model.node_tags.size(); ++i)
        if (const auto node = numbering.find(model.node_tags[i]);
            node != numbering.end())
          mesh.vertices[node->second] =
            scale * Vector3(model.coordinates[3 * i],
                            model.coordinates[3 * i + 1],
                            model.coordinates[3 * i + 2]);
      for (const Vector3 &vertex : mesh.vertices)
        if (!std::isfinite(norm(vertex)))
          throw InputError("a node is missing, or its coordinates are not "
                           "finite. Save the mesh again from Gmsh.");
      for (const auto &[tag, step] : model.bulges)
        if (const auto node = numbering.find(tag); node != numbering.end())
          {
            mesh.bulges.resize(mesh.vertices.size());
            mesh.bulges[node->second] =
              scale * Vector3(step[0], step[1], step[2]);
          }
      return numbering;
    }

    void
    flatten(Mesh &mesh)
    {
      const auto [low, high] = mesh.bounding_box();
      if (high[2] - low[2] > 1e-8 * mesh.size())
        throw InputError(
          "the 2D mesh is not flat: its nodes differ in z. Draw it in the xy "
          "plane, or for a solid add a Physical Volume and set Dimension = 3.");
      for (Vector3 &vertex : mesh.vertices)
        vertex[2] = 0;
    }

    /**
     * The elements of a block in deal.II's vertex order; no_index for a foreign
     * node.
     */
    std::vector<Mesh::Vertices>
    elements(const ElementBlocks::Block &block, const Numbering &numbering)
    {
      const unsigned int          n = block.corners_per_element;
      std::vector<Mesh::Vertices> all(block.corners.size() / n,
                                      Mesh::Vertices(n));
      for (std::size_t i = 0; i < block.corners.size(); ++i)
        {
          const auto node   = numbering.find(block.corners[i]);
          all[i / n][i % n] = node == numbering.end() ? no_index : node->second;
        }
      // Gmsh goes around a quadrilateral; deal.II goes row by row.
      if (n == 1U << block.dimension)
        for (Mesh::Vertices &element : all)
          for (unsigned int first = 0; first + 3 < n; first += 4)
            std::swap(element[first + 2], element[first + 3]);
      return all;
    }

    std::string
    group_name(const ElementBlocks &model,
               const int            dimension,
               const int            number)
    {
      const auto found = model.group_names.find({dimension, number});
      return found == model.group_names.end() || trim(found->second).empty() ?
               std::to_string(number) :
               trim(found->second);
    }

    /**
     * Physical groups become regions; without any, the surfaces or volumes do.
     */
    void
    add_cells(const ElementBlocks &model,
              const Numbering     &numbering,
              Mesh                &mesh)
    {
      // Format 2.2 repeats a cell for each group that it is in.
      std::map<std::set<unsigned int>, unsigned int> seen;
      std::map<int, std::set<unsigned int>>          groups;
      for (const ElementBlocks::Block *block :
           sample_blocks(model, mesh.dimension))
        {
          const unsigned int n = block->corners_per_element;
          if (n != mesh.dimension + 1 && n != 1U << mesh.dimension)
            throw InputError("the mesh has prisms or pyramids. Mesh with "
                             "tetrahedra only or with hexahedra only.");
          for (Mesh::Vertices &cell : elements(*block, numbering))
            {
              const auto [known, is_new] = seen.insert(
                {{cell.begin(), cell.end()}, unsigned(mesh.cells.size())});
              if (is_new)
                {
                  orient(mesh, cell);
                  mesh.cells.push_back(cell);
                }
              for (const int group : block->physical_groups)
                groups[group].insert(known->second);
              if (block->physical_groups.empty())
                groups[block->entity].insert(known->second);
            }
        }
      for (const auto &[number, cells] : groups)
        mesh.regions.push_back({group_name(model, mesh.dimension, number),
                                unsigned(number),
                                {cells.begin(), cells.end()}});
    }

    /**
     * Physical groups become boundaries, and so does each curve or surface that
     * is in none. Whatever is left of the boundary is called "unnamed".
     */
    void
    add_boundaries(const ElementBlocks &model,
                   const Numbering     &numbering,
                   Mesh                &mesh)
    {
      const int                         dimension = mesh.dimension - 1;
      std::map<FaceKey, Mesh::Vertices> outer, unnamed;
      for (const Mesh::Vertices &face : boundary_faces(mesh))
        outer[face_key(face)] = unnamed[face_key(face)] = face;

      std::map<int, std::set<FaceKey>> groups, entities;
      for (const ElementBlocks::Block &block : model.blocks)
        if (int(block.dimension) == dimension)
          {
            std::set<FaceKey> keys;
            for (const Mesh::Vertices &face : elements(block, numbering))
              if (outer.count(face_key(face)) > 0)
                keys.insert(face_key(face));
            for (const int group : block.physical_groups)
              groups[group].insert(keys.begin(), keys.end());
            if (block.physical_groups.empty() && !keys.empty())
              entities[block.entity].insert(keys.begin(), keys.end());
          }

      const auto add = [&](const std::string       &name,
                           const std::optional<int> number,
                           const std::set<FaceKey> &keys) {
        mesh.boundaries.push_back({name, number, {}});
        for (const FaceKey &key : keys)
          {
            mesh.boundaries.back().faces.push_back(outer.at(key));
            unnamed.erase(key);
          }
      };
      for (const auto &[number, keys] : groups)
        add(group_name(model, dimension, number), number, keys);
      for (const auto &[number, keys] : entities)
        if (groups.count(number) == 0)
          add(std::to_string(number), number, keys);
        else
          add(concat(dimension == 1 ? "curve " : "surface ", number),
              std::nullopt,
              keys);

      if (!unnamed.empty())
        mesh.boundaries.push_back({"unnamed", std::nullopt, {}});
      for (const auto &face : unnamed)
        mesh.boundaries.back().faces.push_back(face.second);
    }

    ElementBlocks
    read_blocks(const MeshFile &file)
    {
      // UCD files may have Abaqus's ending too.
      if (fold(file.path.extension()) == ".inp")
        if (const std::vector<std::string> lines = read_lines(file.path);
            std::any_of(
              lines.begin(), lines.end(), [](const std::string &line) {
                return trim(line)[0] == '*';
              }))
          return read_abaqus(lines, file.dimension);
      return is_for_grid_in(file.path) ?
               read_with_grid_in(file.path, file.dimension) :
               read_with_gmsh(file);
    }

    Mesh
    convert(const MeshFile &file, Log &log, const Cache &cache)
    {
      if (file.cell_size > 0 && !needs_meshing(file.path))
        log.warn("the cell size has no effect: " +
                 file.path.filename().string() + " is a mesh already.");
      const std::shared_ptr<const ElementBlocks> loaded =
        cache.get<ElementBlocks>(
          Fingerprint() << file.path.string() << file.dimension
                        << file.cell_size / file.scale << file.refinements,
          [&] {
            return std::make_shared<const ElementBlocks>(read_blocks(file));
          });
      const ElementBlocks &model = *loaded;
      for (const std::string &warning : model.warnings)
        log.warn("Gmsh says of " + file.path.filename().string() + ": " +
                 warning);
      check_dimension(model, file.dimension);

      Mesh mesh;
      mesh.dimension            = file.dimension;
      const Numbering numbering = add_vertices(model, file.scale, mesh);
      if (mesh.dimension == 2)
        flatten(mesh);
      add_cells(model, numbering, mesh);
      check_mesh(mesh);
      add_boundaries(model, numbering, mesh);

      const std::vector<const ElementBlocks::Block *> used =
        sample_blocks(model, file.dimension);
      if (used.front()->order > 1)
        log.print(concat("Note: the mesh has elements of second order or "
                         "higher; only their corner nodes are used."));
      for (const ElementBlocks::Block &block : model.blocks)
        if (block.dimension == file.dimension &&
            std::count(used.begin(), used.end(), &block) == 0)
          log.warn(concat(file.dimension == 2 ? "surface " : "volume ",
                          block.entity,
                          " of the mesh is in no physical group, unlike "
                          "others, and is left out of the sample."));
      return mesh;
    }
  } // namespace

  Mesh
  detail::read_mesh(const MeshFile &file, Log &log, const Cache &cache)
  {
    try
      {
        return convert(file, log, cache);
      }
    catch (const InputError &error)
      {
        throw InputError("Mesh/File",
                         file.path.lexically_normal().string() + ": " +
                           error.what());
      }
  }

  Mesh
  detail::make_on_first_rank(const Communicator          &ranks,
                             const std::function<Mesh()> &make)
  {
    Mesh whole;
    Mesh frame = from_first_rank(ranks, [&] {
      const auto [low, high] = (whole = make()).bounding_box();
      Mesh box{whole.dimension, {low, high}, {}, {}};
      for (const Mesh::Boundary &boundary : whole.boundaries)
        box.boundaries.push_back({boundary.name, boundary.number, {}});
      return box;
    });
    return std::move(ranks.rank() == 0 ? whole : frame);
  }

  Mesh
  make_mesh(const MeshFile &file, Log &log)
  {
    return from_first_rank(Communicator::world(),
                           [&] { return read_mesh(file, log, Cache()); });
  }
} // namespace PhononGSIS
