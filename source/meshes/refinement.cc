// Uniform refinement. deal.II's refine_global corrupts mixed meshes in 9.4.

#include "meshes/geometry.h"

#include <algorithm>
#include <map>
#include <utility>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /**
     * A child's vertices, each as the bit mask of the parent's that it is the
     * mean of.
     */
    using Child = std::vector<unsigned int>;

    std::vector<Child>
    hypercube_children(const unsigned int n_corners)
    {
      // Vertex v of child c is the centre of the face that corners c and v
      // span.
      std::vector<Child> children(n_corners, Child(n_corners));
      for (unsigned int c = 0; c < n_corners; ++c)
        for (unsigned int v = 0; v < n_corners; ++v)
          for (unsigned int corner = 0; corner < n_corners; ++corner)
            if (((corner ^ c) & ~(c ^ v)) == 0)
              children[c][v] |= 1U << corner;
      return children;
    }

    std::vector<Child>
    tetrahedron_children(const std::vector<Vector3> &x)
    {
      std::vector<Child> children = {
        {1, 3, 5, 9}, {3, 2, 6, 10}, {5, 6, 4, 12}, {9, 10, 12, 8}};

      // The octahedron that is left is cut along its shortest diagonal.
      std::array<unsigned int, 3> ends    = {{3, 5, 9}};
      const std::array<double, 3> lengths = {{norm(x[0] + x[1] - x[2] - x[3]),
                                              norm(x[0] + x[2] - x[1] - x[3]),
                                              norm(x[0] + x[3] - x[1] - x[2])}};
      std::swap(ends[0],
                ends[std::min_element(lengths.begin(), lengths.end()) -
                     lengths.begin()]);
      for (const unsigned int a : {ends[1], 15 - ends[1]})
        for (const unsigned int b : {ends[2], 15 - ends[2]})
          children.push_back({ends[0], 15 - ends[0], a, b});
      return children;
    }

    class Refiner
    {
    public:
      explicit Refiner(Mesh &mesh)
        : mesh(mesh)
      {}

      /** The children of cells or faces of this dimension. */
      std::vector<Mesh::Vertices>
      split(const std::vector<Mesh::Vertices> &parents,
            const unsigned int                 dimension)
      {
        std::vector<Mesh::Vertices> result;
        for (const Mesh::Vertices &parent : parents)
          for (Child child : children_of(parent, dimension))
            {
              for (unsigned int &mask : child)
                mask = vertex_at(parent, mask);
              result.push_back(child);
            }
        return result;
      }

    private:
      std::vector<Child>
      children_of(const Mesh::Vertices &parent,
                  const unsigned int    dimension) const
      {
        if (parent.size() == 1U << dimension)
          return hypercube_children(parent.size());
        if (dimension == 2)
          return {{1, 3, 5}, {3, 2, 6}, {5, 6, 4}, {3, 6, 5}};
        return tetrahedron_children(positions(mesh, parent));
      }

      unsigned int
      vertex_at(const Mesh::Vertices &parent, const unsigned int mask)
      {
        Mesh::Vertices corners;
        for (unsigned int i = 0; i < parent.size(); ++i)
          if ((mask >> i & 1U) != 0)
            corners.push_back(parent[i]);
        if (corners.size() == 1)
          return corners[0];

        std::sort(corners.begin(), corners.end());
        const auto [known, is_new] =
          new_vertices.emplace(corners, mesh.vertices.size());
        if (is_new)
          mesh.vertices.push_back(centre(positions(mesh, corners)));
        return known->second;
      }

      Mesh                                  &mesh;
      std::map<Mesh::Vertices, unsigned int> new_vertices;
    };
  } // namespace

  Mesh
  refined(Mesh mesh)
  {
    Refiner refiner(mesh);
    mesh.cells                    = refiner.split(mesh.cells, mesh.dimension);
    const unsigned int n_children = 1U << mesh.dimension;
    for (Mesh::Region &region : mesh.regions)
      for (const unsigned int cell : std::exchange(region.cells, {}))
        for (unsigned int child = 0; child < n_children; ++child)
          region.cells.push_back(cell * n_children + child);
    for (Mesh::Vertices &cell : mesh.cells)
      orient(mesh, cell);
    for (Mesh::Boundary &boundary : mesh.boundaries)
      boundary.faces = refiner.split(boundary.faces, mesh.dimension - 1);
    return mesh;
  }
} // namespace PhononGSIS
