#include <phonon_gsis/base/errors.h>

#include "input/text_file.h"
#include "meshes/element_blocks.h"
#include "meshes/geometry.h"
#include "meshes/periodicity.h"
#include "support/child_process.h"
#include "support/serialization.h"
#include "support/temporary_directory.h"
#include "support/text.h"

#include <gmsh.h>

#include <algorithm>
#include <fstream>
#include <regex>
#include <set>

namespace PhononGSIS::detail
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr std::size_t largest_mesh_file = 4'000'000'000;
    const std::string     header            = "$MeshFormat";

    bool
    is_binary_mesh(const std::string &bytes)
    {
      std::istringstream start(bytes.substr(0, 100));
      std::string        first, version, binary;
      start >> first >> version >> binary;
      return bytes.rfind(header, 0) == 0 && binary == "1";
    }

    std::string
    without_leading_comments(std::string bytes)
    {
      const std::string end = "$EndComments";
      while (bytes.rfind("$Comments", 0) == 0 &&
             bytes.find(end) != std::string::npos)
        bytes.erase(
          0, bytes.find_first_not_of(" \t\r\n", bytes.find(end) + end.size()));
      return bytes;
    }

    /** The bytes of a whole .msh file, its text made plain. */
    std::string
    checked_mesh_bytes(const fs::path &file)
    {
      const std::string not_a_mesh =
        "this is not a Gmsh mesh: it does not start with " + header +
        ". Save it from Gmsh in format 4.1 or 2.2, or give the file the ending "
        "of its own format, such as .geo, .inp, .mphtxt or .step.";

      std::string bytes =
        without_leading_comments(read_file(file, largest_mesh_file));
      if (!is_binary_mesh(bytes))
        {
          std::vector<std::string> lines;
          try
            {
              lines = decode_lines(bytes);
            }
          catch (const InputError &)
            {
              throw InputError(not_a_mesh);
            }
          bytes.clear();
          for (const std::string &line : lines)
            if (const std::string text = trim(line); !text.empty())
              bytes += text + '\n';
          bytes = without_leading_comments(std::move(bytes));
        }

      if (bytes.rfind(header, 0) != 0)
        throw InputError(not_a_mesh);
      if (bytes.find("$EndElements") == std::string::npos)
        throw InputError(
          "the file is truncated, or holds no mesh: it ends before "
          "$EndElements. Mesh the geometry and save it again.");
      return bytes;
    }

    /** Says of an element's tag whether it is wanted. */
    using ElementFilter = std::function<bool(std::size_t)>;

    /** Add the elements of an entity as members of these physical @p groups. */
    void
    add_blocks(const int            dimension,
               const int            entity,
               std::vector<int>     groups,
               const ElementFilter &is_wanted,
               ElementBlocks       &model)
    {
      // A partitioned file also has ghosts and the cuts between the partitions.
      std::string type;
      int         parent_dimension = -1, parent = -1;
      gmsh::model::getType(dimension, entity, type);
      gmsh::model::getParent(dimension, entity, parent_dimension, parent);
      if (fold(type).rfind("ghost", 0) == 0 || parent_dimension > dimension)
        return;

      std::vector<int>                      types;
      std::vector<std::vector<std::size_t>> elements, nodes;
      gmsh::model::mesh::getElements(types, elements, nodes, dimension, entity);
      for (int &group : groups)
        {
          group = std::abs(group);
          gmsh::model::getPhysicalName(
            dimension, group, model.group_names[{dimension, group}]);
        }

      for (std::size_t t = 0; t < types.size(); ++t)
        {
          std::string name;
          int element_dimension = 0, order = 0, n_nodes = 0, n_corners = 0;
          std::vector<double> unit_nodes;
          gmsh::model::mesh::getElementProperties(types[t],
                                                  name,
                                                  element_dimension,
                                                  order,
                                                  n_nodes,
                                                  unit_nodes,
                                                  n_corners);

          ElementBlocks::Block block{unsigned(dimension),
                                     parent_dimension == dimension ? parent :
                                                                     entity,
                                     groups,
                                     unsigned(order),
                                     unsigned(n_corners),
                                     {}};
          for (std::size_t e = 0; e < elements[t].size(); ++e)
            if (is_wanted(elements[t][e]))
              std::copy_n(&nodes[t][e * n_nodes],
                          n_corners,
                          std::back_inserter(block.corners));
          if (!block.corners.empty())
            model.blocks.push_back(block);
        }
    }

    /** All but the points. */
    gmsh::vectorpair
    entities()
    {
      gmsh::vectorpair all;
      gmsh::model::getEntities(all);
      all.erase(
        std::remove_if(all.begin(),
                       all.end(),
                       [](const auto &entity) { return entity.first == 0; }),
        all.end());
      return all;
    }

    /**
     * Whether a script has meshed its geometry, and perhaps refined the mesh.
     */
    bool
    is_meshed(const int dimension)
    {
      gmsh::vectorpair parts;
      gmsh::model::getEntities(parts, dimension);
      return !parts.empty() &&
             std::all_of(parts.begin(), parts.end(), [&](const auto &part) {
               std::vector<int> types;
               gmsh::model::mesh::getElementTypes(
                 types, dimension, part.second);
               return !types.empty();
             });
    }

    void
    add_nodes(ElementBlocks &model)
    {
      std::string error;
      gmsh::logger::getLastError(error);
      if (!error.empty())
        throw std::runtime_error(error);
      std::vector<double> parametric;
      gmsh::model::mesh::getNodes(
        model.node_tags, model.coordinates, parametric, -1, -1, false, false);
    }

    void
    add_entities(ElementBlocks &model)
    {
      for (const auto &[dimension, entity] : entities())
        {
          std::vector<int> groups;
          gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
          add_blocks(
            dimension, entity, groups, [](std::size_t) { return true; }, model);
        }
    }

    bool
    is_cad(const fs::path &file)
    {
      return find_name(file.extension(),
                       {".step", ".stp", ".iges", ".igs", ".brep"})
        .has_value();
    }

    /**
     * Solids that touch are joined. Returns the size of OpenCASCADE's unit in
     * the file's.
     */
    double
    import_shapes(const fs::path &file)
    {
      gmsh::vectorpair shapes;
      gmsh::model::occ::importShapes(file, shapes);
      if (shapes.size() > 1)
        gmsh::model::occ::removeAllDuplicates();
      gmsh::model::occ::synchronize();
      gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 20);
      const double unit = declared_unit(file);
      return unit > 0 ? 1e-3 / unit : 1;
    }

    /** Whether all curves or surfaces are those of a shape, and some are not flat. */
    bool
    has_curved_boundary(const int dimension)
    {
      bool is_curved = false;
      for (const auto &[entity_dimension, entity] : entities())
        {
          std::string type;
          gmsh::model::getType(entity_dimension, entity, type);
          if (type.rfind("Discrete", 0) == 0 || type.rfind("Partition", 0) == 0)
            return false;
          is_curved = is_curved || (entity_dimension == dimension - 1 &&
                                    type != "Line" && type != "Plane");
        }
      return is_curved;
    }

    /**
 * Gmsh puts the middle nodes of second-order facets on the true surface. The mean distance between a facet and that
 * surface is 2/3 of an edge's middle one in 2D, and their mean in 3D. A node that also lies on flat facets moves along them.
 */
    void
    add_bulges(const int dimension, const double factor, ElementBlocks &model)
    {
      gmsh::model::mesh::setOrder(1);
      gmsh::option::setNumber("Mesh.SecondOrderLinear", 0);
      gmsh::option::setNumber("Mesh.HighOrderOptimize", 0);
      gmsh::model::mesh::setOrder(2);
      ElementBlocks curved;
      add_nodes(curved);
      std::map<std::size_t, Vector3> nodes;
      for (std::size_t i = 0; i < curved.node_tags.size(); ++i)
        nodes[curved.node_tags[i]] =
          factor * Vector3(curved.coordinates[3 * i],
                           curved.coordinates[3 * i + 1],
                           curved.coordinates[3 * i + 2]);

      std::vector<int>                      types;
      std::vector<std::vector<std::size_t>> elements, members;
      gmsh::model::mesh::getElements(types, elements, members, dimension - 1);
      std::map<std::size_t, std::vector<Vector3>> steps, flat_normals;
      for (std::size_t t = 0; t < types.size(); ++t)
        for (std::size_t e = 0; e < elements[t].size(); ++e)
          {
            const std::size_t n = members[t].size() / elements[t].size(),
                              n_corners   = n < 8 ? (n + 1) / 2 : 4,
                              n_edges     = dimension == 2 ? 1 : n_corners;
            const std::size_t *const tags = &members[t][e * n];
            std::vector<Vector3>     corners, middles;
            for (std::size_t i = 0; i < n_corners + n_edges; ++i)
              (i < n_corners ? corners : middles).push_back(nodes.at(tags[i]));
            const Vector3 normal = normalized(area_vector(
              n_corners < 4 ? corners :
                              std::vector{corners[0], corners[1], corners[3]}));
            const double  height =
              dot(centre(middles) - centre(corners), normal);
            for (std::size_t i = 0; i < n_corners; ++i)
              if (std::abs(height) > 1e-6 * radius(corners))
                steps[tags[i]].push_back((n_corners == 2 ? 2. / 3 :
                                          n_corners == 3 ? 1 :
                                                           4. / 3) *
                                         height * normal);
              else if (const Vector3 rest =
                         without_components(normal, flat_normals[tags[i]]);
                       norm(rest) > 1e-6)
                flat_normals[tags[i]].push_back(normalized(rest));
          }
      for (const auto &[tag, own] : steps)
        model.bulges[tag] =
          without_components(centre(own), flat_normals[tag]).components;
    }

    /** The model is the one that Gmsh would save. */
    ElementBlocks
    generate_mesh(const MeshFile &request)
    {
      const fs::path &file      = request.path;
      const int       dimension = request.dimension;
      const double    cell_size = request.cell_size / request.scale;
      gmsh::logger::start();
      double factor = 1;
      if (is_cad(file))
        factor = import_shapes(file);
      else
        {
          gmsh::open(file);
          gmsh::option::getNumber("Mesh.ScalingFactor", factor);
        }
      if (cell_size > 0)
        {
          gmsh::model::mesh::clear();
          if (is_cad(file))
            gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
          gmsh::option::setNumber("Mesh.MeshSizeMax", cell_size / factor);
        }
      if (!is_meshed(dimension))
        gmsh::model::mesh::generate(dimension);
      for (unsigned int i = 0; i < request.refinements; ++i)
        gmsh::model::mesh::refine();

      ElementBlocks model;
      add_nodes(model);
      add_entities(model);
      for (double &coordinate : model.coordinates)
        coordinate *= factor;

      std::vector<std::string> log;
      gmsh::logger::get(log);
      const std::string mark = "Warning: ";
      for (const std::string &line : log)
        if (line.rfind(mark, 0) == 0 && model.warnings.size() < 5)
          model.warnings.push_back(line.substr(mark.size()));
      if (has_curved_boundary(dimension))
        add_bulges(dimension, factor, model);
      return model;
    }

    /**
     * In format 2 each element has its own physical tag, but Gmsh gives the
     * tags to the element's entity, and other programs put all elements in one.
     * So the file is first read with the two kinds of tag switched.
     */
    ElementBlocks
    read_format_2(const fs::path &file)
    {
      ElementBlocks         model;
      std::set<std::size_t> grouped;
      gmsh::option::setNumber("Mesh.SwitchElementTags", 1);
      gmsh::open(file);
      for (const auto &[dimension, group] : entities())
        if (group != 0)
          add_blocks(
            dimension,
            group,
            {group},
            [&](const std::size_t tag) {
              grouped.insert(tag);
              return true;
            },
            model);

      gmsh::clear();
      gmsh::option::setNumber("Mesh.SwitchElementTags", 0);
      gmsh::open(file);
      add_nodes(model);
      for (const auto &[dimension, entity] : entities())
        add_blocks(
          dimension,
          entity,
          {},
          [&](const std::size_t tag) { return grouped.count(tag) == 0; },
          model);
      return model;
    }

    ElementBlocks
    ask_gmsh(const MeshFile &request)
    {
      const fs::path &file = request.path;
      gmsh::initialize(0, nullptr, /*readConfigFiles=*/false);
      gmsh::option::setNumber("General.Terminal", 0);
      gmsh::option::setNumber("General.NumThreads", 1);
      if (needs_meshing(file))
        return generate_mesh(request);

      std::string first_line;
      double      version = 0;
      std::ifstream(file) >> first_line >> version;
      if (version < 3)
        return read_format_2(file);

      ElementBlocks model;
      gmsh::open(file);
      add_nodes(model);
      add_entities(model);
      return model;
    }

    bool
    calls_exit(const fs::path &script)
    {
      const std::regex               command(R"(\bExit\b)");
      const std::vector<std::string> lines = read_lines(script);
      return std::any_of(
        lines.begin(), lines.end(), [&](const std::string &line) {
          return std::regex_search(
            line.substr(0, std::min<std::size_t>(line.find("//"), 10'000)),
            command);
        });
    }

    std::string
    serialized_model(const MeshFile &request)
    {
      try
        {
          return to_bytes(ask_gmsh(request));
        }
      catch (const std::string &message)
        {
          throw std::runtime_error(message);
        }
    }

  } // namespace

  bool
  needs_meshing(const fs::path &file)
  {
    return is_cad(file) || fold(file.extension()) == ".geo";
  }

  double
  declared_unit(const fs::path &file)
  {
    if (!find_name(file.extension(), {".step", ".stp"}))
      return 0;
    std::string text = read_file(file, largest_mesh_file);
    text.erase(std::remove_if(
                 text.begin(),
                 text.end(),
                 [](const unsigned char c) { return std::isspace(c) != 0; }),
               text.end());
    for (const auto &[name, metres] : {std::pair{"('INCH'", 0.0254},
                                       {"('FOOT'", 0.3048},
                                       {"(.MILLI.,.METRE.", 1e-3},
                                       {"(.MICRO.,.METRE.", 1e-6},
                                       {"(.NANO.,.METRE.", 1e-9},
                                       {"(.CENTI.,.METRE.", 1e-2},
                                       {"($,.METRE.", 1.}})
      if (text.find(concat("_UNIT", name)) != std::string::npos)
        return metres;
    return 1e-3;
  }

  ElementBlocks
  read_with_gmsh(const MeshFile &request)
  {
    const fs::path          &file      = request.path;
    const bool               is_script = needs_meshing(file);
    const TemporaryDirectory directory;
    MeshFile                 shown = request;
    shown.path = is_script ? file : directory.path / "mesh.msh";
    if (is_script)
      read_file(file, largest_mesh_file);
    else if (const std::string bytes = checked_mesh_bytes(file);
             !(std::ofstream(shown.path, std::ios::binary) << bytes).flush())
      throw OutputError("cannot write " + shown.path.string() +
                        ". Set TMPDIR to a directory with room for the mesh.");

    const std::string remedy =
      is_cad(file) ? " Export it again." :
      is_script    ? " Correct the script." :
                     " The file is damaged; save it again from Gmsh.";
    std::optional<std::string> reply;
    try
      {
        reply = run_in_child_process([&] { return serialized_model(shown); });
      }
    catch (const InputError &error)
      {
        throw InputError(
          concat("Gmsh cannot read it: ", error.what(), '.', remedy));
      }
    if (!reply && is_script && !is_cad(file) && calls_exit(file))
      throw InputError(
        "the script's Exit command ends Gmsh before it hands over the mesh. "
        "Remove that command, or name the .msh file that the script saves.");
    if (!reply)
      throw InputError("Gmsh stopped while reading it." + remedy);

    return from_bytes<ElementBlocks>(*reply);
  }
} // namespace PhononGSIS::detail
