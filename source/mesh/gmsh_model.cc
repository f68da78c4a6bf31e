#include "base/child_process.h"
#include "base/reuse.h"
#include "base/serialization.h"
#include "base/temporary_directory.h"
#include "base/text.h"
#include "base/text_file.h"
#include "mesh/gmsh_model.h"

#include <gmsh.h>

#include <fstream>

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

    /** The bytes of a whole .msh file, its text made plain. */
    std::string
    checked_mesh_bytes(const fs::path &file)
    {
      const std::string not_a_mesh =
        "this is not a Gmsh mesh: it does not start with " + header +
        ". Save it from Gmsh in format 4.1 or 2.2, or give a script the ending "
        ".geo.";

      std::string bytes = read_file(file, largest_mesh_file);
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
        }

      if (bytes.rfind(header, 0) != 0)
        throw InputError(not_a_mesh);
      if (bytes.find("$EndElements") == std::string::npos)
        throw InputError(
          "the file is truncated, or holds no mesh: it ends before "
          "$EndElements. Mesh the geometry and save it again.");
      return bytes;
    }

    void
    add_blocks(const int dimension, const int entity, GmshModel &model)
    {
      std::vector<int>                      groups, types;
      std::vector<std::vector<std::size_t>> elements, nodes;
      gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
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

          GmshModel::Block block{unsigned(dimension),
                                 entity,
                                 groups,
                                 unsigned(order),
                                 unsigned(n_corners),
                                 {}};
          for (auto first = nodes[t].begin(); first != nodes[t].end();
               first += n_nodes)
            block.corners.insert(block.corners.end(), first, first + n_corners);
          model.blocks.push_back(block);
        }
    }

    /** Open a file, mesh it if @p mesh_dimension is not 0, and collect the
     * model. */
    GmshModel
    ask_gmsh(const fs::path &file, const unsigned int mesh_dimension)
    {
      gmsh::initialize(0, nullptr, /*readConfigFiles=*/false);
      gmsh::option::setNumber("General.Terminal", 0);
      gmsh::option::setNumber("General.NumThreads", 1);
      gmsh::open(file);
      if (mesh_dimension > 0)
        gmsh::model::mesh::generate(mesh_dimension);
      std::string error;
      gmsh::logger::getLastError(error);
      if (!error.empty())
        throw std::runtime_error(error);

      GmshModel           model;
      std::vector<double> parametric;
      gmsh::model::mesh::getNodes(
        model.node_tags, model.coordinates, parametric, -1, -1, false, false);
      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities);
      for (const auto &[dimension, entity] : entities)
        if (dimension > 0)
          add_blocks(dimension, entity, model);
      return model;
    }

    std::string
    serialized_model(const fs::path &file, const unsigned int mesh_dimension)
    {
      try
        {
          return to_bytes(ask_gmsh(file, mesh_dimension));
        }
      catch (const std::string &message)
        {
          throw std::runtime_error(message);
        }
    }

    std::string
    ask_child(const fs::path &file, const unsigned int dimension)
    {
      const bool               is_script = fold(file.extension()) == ".geo";
      const TemporaryDirectory directory;
      const fs::path shown = is_script ? file : directory.path / "mesh.msh";
      if (is_script)
        read_file(file, largest_mesh_file);
      else if (const std::string bytes = checked_mesh_bytes(file);
               !(std::ofstream(shown, std::ios::binary) << bytes).flush())
        throw OutputError(
          "cannot write " + shown.string() +
          ". Set TMPDIR to a directory with room for the mesh.");

      const std::string remedy =
        is_script ? " Correct the script." :
                    " The file is damaged; save it again from Gmsh.";
      std::optional<std::string> reply;
      try
        {
          reply = run_in_child_process(
            [&] { return serialized_model(shown, is_script ? dimension : 0); });
        }
      catch (const InputError &error)
        {
          throw InputError(
            concat("Gmsh cannot read it: ", error.what(), '.', remedy));
        }
      if (!reply)
        throw InputError("Gmsh stopped while reading it." + remedy);

      return *reply;
    }
  } // namespace

  std::shared_ptr<const GmshModel>
  load_gmsh_model(const fs::path &file, const unsigned int dimension)
  {
    return Reuse::get<GmshModel>(
      Fingerprint() << file.string() << dimension, [&] {
        return std::make_shared<const GmshModel>(
          from_bytes<GmshModel>(ask_child(file, dimension)));
      });
  }
} // namespace PhononGSIS::detail
