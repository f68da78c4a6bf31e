#include <phonon_gsis/base/errors.h>

#include "input/text_file.h"
#include "meshes/deal_ii_points.h"
#include "meshes/element_blocks.h"
#include "meshes/geometry.h"
#include "support/child_process.h"
#include "support/serialization.h"
#include "support/text.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    const std::vector<std::string> endings = {".mphtxt",
                                              ".vtk",
                                              ".vtu",
                                              ".unv",
                                              ".ucd",
                                              ".inp",
                                              ".xda",
                                              ".dbmesh",
                                              ".plt",
                                              ".dat",
                                              ".e",
                                              ".exo"};

    /**
     * Some of GridIn's readers leave clockwise cells inside out, which deal.II
     * then refuses.
     */
    template <int dim>
    struct OrientingTriangulation : Triangulation<dim>
    {
      using Triangulation<dim>::create_triangulation;

      void
      create_triangulation(const std::vector<Point<dim>>    &vertices,
                           const std::vector<CellData<dim>> &given,
                           const SubCellData                &faces) override
      {
        Mesh mesh;
        mesh.dimension = dim;
        for (const Point<dim> &vertex : vertices)
          mesh.vertices.push_back(to_vector3(vertex));
        std::vector<CellData<dim>> cells = given;
        for (CellData<dim> &cell : cells)
          if (cell.vertices.size() == dim + 1 ||
              cell.vertices.size() == 1U << dim)
            orient(mesh, cell.vertices);
        Triangulation<dim>::create_triangulation(vertices, cells, faces);
      }
    };

    template <int dim>
    void
    read_format(const std::filesystem::path &file,
                Triangulation<dim>          &triangulation)
    {
      GridIn<dim>       reader(triangulation);
      const std::string ending = fold(file.extension());
      if (ending == ".e" || ending == ".exo")
        {
          reader.read_exodusii(file);
          return;
        }

      // GridIn insists on version 3.0 of VTK, whose meshes are written as those
      // of 2.0 are.
      std::vector<std::string> lines = read_lines(file);
      if (!lines.empty() && trim(lines[0]) == "# vtk DataFile Version 2.0")
        lines[0] = "# vtk DataFile Version 3.0";
      std::istringstream text(join(lines, "\n") + '\n');
      if (ending == ".mphtxt")
        reader.read_comsol_mphtxt(text);
      else
        reader.read(text,
                    GridIn<dim>::parse_format(
                      ending == ".inp"                     ? "ucd" :
                      ending == ".plt" || ending == ".dat" ? "tecplot" :
                                                             ending.substr(1)));
    }

    template <int dim>
    ElementBlocks
    read(const std::filesystem::path &file)
    {
      OrientingTriangulation<dim> triangulation;
      try
        {
          read_format(file, triangulation);
        }
      catch (const ExceptionBase &error)
        {
          std::ostringstream cause;
          error.print_info(cause);
          throw InputError(
            trim(cause.str()).empty() ?
              error.get_exc_name() :
              join(split_list(cause.str(), '\n'), " ").substr(0, 300));
        }

      ElementBlocks found;
      for (const Point<dim> &vertex : triangulation.get_vertices())
        {
          found.node_tags.push_back(found.node_tags.size());
          for (const double x : to_vector3(vertex).components)
            found.coordinates.push_back(x);
        }

      std::map<std::array<unsigned int, 3>, ElementBlocks::Block> blocks;
      const auto add = [&](const auto        &object,
                           const unsigned int dimension,
                           const unsigned int id) {
        const unsigned int    n = object->n_vertices();
        ElementBlocks::Block &block =
          blocks
            .insert({{{dimension, id, n}}, {dimension, int(id), {}, 1, n, {}}})
            .first->second;
        for (unsigned int v = 0; v < n; ++v)
          block.corners.push_back(object->vertex_index(
            n == 1U << dimension && v % 4 >= 2 ? v ^ 1U : v));
      };
      for (const auto &cell : triangulation.active_cell_iterators())
        {
          add(cell, dim, cell->material_id());
          for (const auto &face : cell->face_iterators())
            if (face->at_boundary())
              add(face, dim - 1, face->boundary_id());
        }
      for (const auto &block : blocks)
        found.blocks.push_back(block.second);
      return found;
    }
  } // namespace

  bool
  is_for_grid_in(const std::filesystem::path &file)
  {
    return find_name(file.extension(), endings).has_value();
  }

  ElementBlocks
  read_with_grid_in(const std::filesystem::path &file,
                    const unsigned int           dimension)
  {
    const std::string remedy =
      concat(" Check that it is whole, and that it is a ",
             dimension,
             "D mesh, as Dimension says.");
    std::optional<std::string> reply;
    try
      {
        reply = run_in_child_process([&] {
          return to_bytes(dimension == 2 ? read<2>(file) : read<3>(file));
        });
      }
    catch (const InputError &error)
      {
        throw InputError(concat("deal.II's GridIn cannot read it: ",
                                quote(error.what()),
                                '.',
                                remedy));
      }
    if (!reply)
      throw InputError("deal.II's GridIn stopped while reading it." + remedy);
    return from_bytes<ElementBlocks>(*reply);
  }
} // namespace PhononGSIS::detail
