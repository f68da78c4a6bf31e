// Refinement that keeps a mesh conforming. In 9.4, deal.II's refine_global corrupts
// mixed meshes, and it cannot refine simplices locally.

#include "meshes/geometry.h"
#include "meshes/patches.h"
#include "meshes/refinement.h"

#include <algorithm>
#include <functional>
#include <map>
#include <set>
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

    /** The children of a cell or face of this dimension. */
    using Rule =
      std::function<std::vector<Child>(const Mesh::Vertices &, unsigned int)>;

    class Refiner
    {
    public:
      Refiner(Mesh &mesh, Rule children_of)
        : mesh(mesh)
        , children_of(std::move(children_of))
      {}

      void
      refine()
      {
        std::vector<unsigned int> first_child = {0};
        for (const Mesh::Vertices &parent : std::exchange(mesh.cells, {}))
          {
            split(parent, mesh.dimension, mesh.cells);
            first_child.push_back(mesh.cells.size());
          }
        for (Mesh::Region &region : mesh.regions)
          for (const unsigned int cell : std::exchange(region.cells, {}))
            for (unsigned int child = first_child[cell];
                 child < first_child[cell + 1];
                 ++child)
              region.cells.push_back(child);
        for (Mesh::Vertices &cell : mesh.cells)
          orient(mesh, cell);
        for (Mesh::Boundary &boundary : mesh.boundaries)
          for (const Mesh::Vertices &face : std::exchange(boundary.faces, {}))
            split(face, mesh.dimension - 1, boundary.faces);
      }

    private:
      void
      split(const Mesh::Vertices        &parent,
            const unsigned int           dimension,
            std::vector<Mesh::Vertices> &children)
      {
        for (Child child : children_of(parent, dimension))
          {
            for (unsigned int &mask : child)
              mask = vertex_at(parent, mask);
            children.push_back(child);
          }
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
        if (is_new && !mesh.bulges.empty())
          {
            // A facet's middle moves with its corners, and an inner point not at all.
            Vector3 &bulge = mesh.bulges.emplace_back();
            if (std::all_of(
                  corners.begin(), corners.end(), [&](const unsigned int v) {
                    return norm(mesh.bulges[v]) > 0;
                  }))
              for (const unsigned int corner : corners)
                bulge += 1. / corners.size() * mesh.bulges[corner];
          }
        return known->second;
      }

      Mesh                                  &mesh;
      const Rule                             children_of;
      std::map<Mesh::Vertices, unsigned int> new_vertices;
    };

    /** The edges that are to be halved, and the order in which all cells and faces halve them. */
    class MarkedEdges
    {
    public:
      MarkedEdges(const Mesh                              &mesh,
                  const std::vector<Edge>                 &edges,
                  const std::vector<Boundaries::Periodic> &periodic)
      {
        for (const Mesh::Vertices &cell : mesh.cells)
          if (cell.size() == 1U << mesh.dimension)
            for (const auto &[a, b] : local_edges(cell.size(), mesh.dimension))
              link(std::minmax(cell[a], cell[b]),
                   std::minmax(cell[0], cell[a ^ b]));
        for (const Boundaries::Periodic &pair : periodic)
          link_images(mesh, pair);

        // The longest go first, which keeps the simplices in shape. Linked edges share their turn.
        for (const Edge &edge : edges)
          {
            const std::pair<double, Edge> turn = {
              norm(mesh.vertices[edge.first] - mesh.vertices[edge.second]),
              edge};
            for (std::vector<Edge> waiting = {edge}; !waiting.empty();)
              {
                const Edge next = waiting.back();
                waiting.pop_back();
                if (turns.emplace(next, turn).second)
                  waiting.insert(
                    waiting.end(), links[next].begin(), links[next].end());
              }
          }
      }

      /** A simplex is bisected at one marked edge after another, and a hypercube along their axes. */
      std::vector<Child>
      operator()(const Mesh::Vertices &parent,
                 const unsigned int    dimension) const
      {
        const bool is_simplex = parent.size() == dimension + 1;
        std::multimap<std::pair<double, Edge>, Edge, std::greater<>> cuts;
        for (const auto &[a, b] : local_edges(parent.size(), dimension))
          if (const auto turn = turns.find(std::minmax(parent[a], parent[b]));
              turn != turns.end() && (is_simplex || a == 0))
            cuts.emplace(turn->second, Edge(a, b));

        std::vector<Child> children(1);
        for (unsigned int i = 0; i < parent.size(); ++i)
          children[0].push_back(1U << i);
        for (const auto &[turn, cut] : cuts)
          for (std::size_t c = 0, n = children.size(); c < n; ++c)
            if (const auto [a, b] = cut;
                !is_simplex ||
                (children[c][a] == 1U << a && children[c][b] == 1U << b))
              {
                Child other = children[c];
                for (const auto &[low, high] :
                     local_edges(parent.size(), dimension))
                  if (is_simplex ? low == a && high == b : (low ^ high) == b)
                    other[low] = children[c][high] |= children[c][low];
                children.push_back(other);
              }
        return children;
      }

    private:
      void
      link(const Edge &a, const Edge &b)
      {
        links[a].push_back(b);
        links[b].push_back(a);
      }

      void
      link_images(const Mesh &mesh, const Boundaries::Periodic &pair)
      {
        const std::map<unsigned int, unsigned int> images =
          periodic_images(mesh, pair);
        for (const Mesh::Vertices &face :
             find_group(mesh.boundaries, pair.from)->faces)
          for (const auto &[a, b] :
               local_edges(face.size(), mesh.dimension - 1))
            link(std::minmax(face[a], face[b]),
                 std::minmax(images.at(face[a]), images.at(face[b])));
      }

      std::map<Edge, std::vector<Edge>>       links;
      std::map<Edge, std::pair<double, Edge>> turns;
    };
  } // namespace

  std::vector<Edge>
  detail::local_edges(const unsigned int n_corners,
                      const unsigned int dimension)
  {
    std::vector<Edge> edges;
    for (unsigned int a = 0; a < n_corners; ++a)
      for (unsigned int b = a + 1; b < n_corners; ++b)
        if (n_corners == dimension + 1 || ((a ^ b) & ((a ^ b) - 1)) == 0)
          edges.emplace_back(a, b);
    return edges;
  }

  std::map<unsigned int, unsigned int>
  detail::periodic_images(const Mesh &mesh, const Boundaries::Periodic &pair)
  {
    std::array<Mesh::Vertices, 2> ends;
    for (const unsigned int end : {0, 1})
      {
        std::set<unsigned int> vertices;
        for (const Mesh::Vertices &face :
             find_group(mesh.boundaries, end == 0 ? pair.from : pair.to)->faces)
          vertices.insert(face.begin(), face.end());
        ends[end].assign(vertices.begin(), vertices.end());
      }

    const Vector3 translation =
      centre(positions(mesh, ends[1])) - centre(positions(mesh, ends[0]));
    const PointFinder                    finder(positions(mesh, ends[1]));
    std::map<unsigned int, unsigned int> images;
    for (const unsigned int vertex : ends[0])
      images[vertex] =
        ends[1][finder.nearest(mesh.vertices[vertex] + translation)];
    return images;
  }

  Mesh
  detail::with_edges_halved(Mesh                                     mesh,
                            const std::vector<Edge>                 &edges,
                            const std::vector<Boundaries::Periodic> &periodic)
  {
    Refiner(mesh, MarkedEdges(mesh, edges, periodic)).refine();
    return mesh;
  }

  Mesh
  refined(Mesh mesh)
  {
    Refiner(mesh,
            [&](const Mesh::Vertices &parent,
                const unsigned int    dimension) -> std::vector<Child> {
              if (parent.size() == 1U << dimension)
                return hypercube_children(parent.size());
              if (dimension == 2)
                return {{1, 3, 5}, {3, 2, 6}, {5, 6, 4}, {3, 6, 5}};
              return tetrahedron_children(positions(mesh, parent));
            })
      .refine();
    return mesh;
  }
} // namespace PhononGSIS
