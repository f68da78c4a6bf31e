#include "output/msh.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    class Groups
    {
    public:
      void
      add(const std::string                 &name,
          const long                         number,
          const unsigned int                 dimension,
          const std::vector<Mesh::Vertices> &members)
      {
        const long tag = number > 0 ? number : ++spare_tag;
        ++n_groups;
        names += concat(dimension, ' ', tag, " \"", name, "\"\n");
        for (Mesh::Vertices corners : members)
          {
            // Gmsh goes around a quadrilateral; deal.II goes row by row.
            const bool is_hypercube =
              dimension > 1 && corners.size() == 1U << dimension;
            for (std::size_t first = 0; is_hypercube && first < corners.size();
                 first += 4)
              std::swap(corners[first + 2], corners[first + 3]);
            elements +=
              concat(++n_elements,
                     ' ',
                     std::max(2 * dimension - 2, 1U) + (is_hypercube ? 1 : 0),
                     " 2 ",
                     tag,
                     ' ',
                     tag);
            for (const unsigned int vertex : corners)
              elements += ' ' + std::to_string(vertex + 1);
            elements += '\n';
          }
      }

      std::string names, elements;
      std::size_t n_groups = 0, n_elements = 0;

    private:
      long spare_tag = 1'000'000;
    };
  } // namespace

  std::string
  msh_text(const Mesh &mesh)
  {
    Groups groups;
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      groups.add(boundary.name,
                 boundary.number.value_or(0),
                 mesh.dimension - 1,
                 boundary.faces);
    for (const Mesh::Region &region : mesh.regions)
      {
        std::vector<Mesh::Vertices> cells;
        cells.reserve(region.cells.size());
        for (const unsigned int cell : region.cells)
          cells.push_back(mesh.cells[cell]);
        groups.add(region.name, region.number, mesh.dimension, cells);
      }
    if (mesh.regions.empty())
      groups.add("cells", 1, mesh.dimension, mesh.cells);

    std::string nodes;
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      nodes += concat(v + 1,
                      ' ',
                      exact(mesh.vertices[v][0]),
                      ' ',
                      exact(mesh.vertices[v][1]),
                      ' ',
                      exact(mesh.vertices[v][2]),
                      '\n');
    return concat("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n",
                  groups.n_groups,
                  '\n',
                  groups.names,
                  "$EndPhysicalNames\n$Nodes\n",
                  mesh.vertices.size(),
                  '\n',
                  nodes,
                  "$EndNodes\n$Elements\n",
                  groups.n_elements,
                  '\n',
                  groups.elements,
                  "$EndElements\n");
  }
} // namespace PhononGSIS::detail
