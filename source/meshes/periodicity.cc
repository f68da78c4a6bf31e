#include <phonon_gsis/base/errors.h>

#include "meshes/geometry.h"
#include "meshes/periodicity.h"
#include "meshes/topology.h"
#include "support/constants.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    /** What rounded nodes and drops such as 0.866 may be off by, relatively. */
    constexpr double tolerance = 1e-3;

    /** Pairs with independent translations t_i, and the dual basis t^i. */
    struct PeriodicBasis
    {
      /** Returns false if the pair's translation depends on the others. */
      bool
      add(const Patch &pair)
      {
        const Vector3 rest = without_components(pair.translation, orthonormal);
        if (norm(rest) < tolerance * norm(pair.translation))
          return false;
        const Vector3 own = (1 / dot(rest, rest)) * rest;
        for (Vector3 &other : dual)
          other = other - dot(other, pair.translation) * own;
        dual.push_back(own);
        orthonormal.push_back(normalized(rest));
        pairs.push_back(pair);
        return true;
      }

      /** The combination of the pairs that has this translation. */
      std::pair<Vector3, double>
      combination(const Vector3 &translation) const
      {
        Vector3 sum;
        double  drop = 0;
        for (std::size_t i = 0; i < pairs.size(); ++i)
          {
            // In a lattice the factors are small fractions.
            double factor = dot(translation, dual[i]);
            if (const double fraction = std::round(12 * factor) / 12;
                std::abs(factor - fraction) < tolerance)
              factor = fraction;
            sum += factor * pairs[i].translation;
            drop += factor * pairs[i].drop;
          }
        return {sum, drop};
      }

      /** grad T = -sum of drop_i t^i. */
      Vector3
      gradient() const
      {
        Vector3 sum;
        for (std::size_t i = 0; i < pairs.size(); ++i)
          sum += -pairs[i].drop * dual[i];
        return sum;
      }

      std::vector<Patch>   pairs;
      std::vector<Vector3> orthonormal, dual;
    };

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

    /** Pairs of a vertex of @p source and its image on @p target. */
    std::map<unsigned int, unsigned int>
    match_vertices(const Mesh           &mesh,
                   const Mesh::Boundary &source,
                   const Mesh::Boundary &target,
                   const double          largest_coordinate,
                   Vector3              &translation)
    {
      const Mesh::Vertices source_vertices = vertices_of(source.faces),
                           target_vertices = vertices_of(target.faces);
      if (source_vertices.size() != target_vertices.size() ||
          source.faces.size() != target.faces.size())
        refuse_periodic_pair(source.name,
                             target.name,
                             concat("they have ",
                                    source.faces.size(),
                                    " and ",
                                    target.faces.size(),
                                    " faces"));

      const std::vector<Vector3> sources = positions(mesh, source_vertices),
                                 targets = positions(mesh, target_vertices);
      translation                        = centre(targets) - centre(sources);
      const PointFinder                    finder(targets);
      std::map<unsigned int, unsigned int> images;
      for (const Mesh::Vertices &face : source.faces)
        for (const unsigned int vertex : face)
          {
            const Vector3 moved = mesh.vertices[vertex] + translation;
            images[vertex]      = target_vertices[finder.nearest(moved)];
            if (norm(mesh.vertices[images[vertex]] - moved) >
                node_tolerance(mesh, face, largest_coordinate))
              refuse_periodic_pair(source.name,
                                   target.name,
                                   worst_mismatch(mesh, sources, targets));
          }
      return images;
    }
  } // namespace

  void
  refuse_periodic_pair(const std::string &from,
                       const std::string &to,
                       const std::string &cause)
  {
    throw InputError(
      "Boundaries/Periodic",
      concat("the nodes of ",
             quote(from),
             " and ",
             quote(to),
             " do not match: ",
             cause,
             ". Periodic sides must be meshed alike and differ by a "
             "translation; in Gmsh use Periodic Curve or Periodic Surface."));
  }

  std::vector<Vector3>
  aligned_vertices(const Mesh                        &mesh,
                   const std::vector<Mesh::Boundary> &boundaries,
                   std::vector<Patch>                 patches)
  {
    const auto [low, high]          = mesh.bounding_box();
    const double largest_coordinate = std::max(norm(low), norm(high));

    PeriodicBasis                                                 basis;
    std::multimap<unsigned int, std::pair<unsigned int, Vector3>> images;
    for (unsigned int p = 0; p < patches.size(); ++p)
      if (Patch &pair = patches[p]; pair.partner > p)
        {
          const auto matches = match_vertices(mesh,
                                              boundaries[p],
                                              boundaries[*pair.partner],
                                              largest_coordinate,
                                              pair.translation);

          // Around a hexagon's corner, the three translations must close
          // exactly.
          if (!basis.add(pair))
            if (const Vector3 exact = basis.combination(pair.translation).first;
                norm(exact - pair.translation) < 1e-4 * largest_coordinate)
              pair.translation = exact;
          for (const auto &[vertex, image] : matches)
            {
              images.insert({vertex, {image, pair.translation}});
              images.insert({image, {vertex, -1 * pair.translation}});
            }
        }

    // A corner has several images. All of them follow from the first one.
    std::vector<Vector3> aligned = mesh.vertices;
    std::vector<bool>    is_placed(aligned.size());
    for (const auto &first : images)
      for (std::vector<unsigned int> open = {first.first}; !open.empty();)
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

  Vector3
  without_components(Vector3 v, const std::vector<Vector3> &basis)
  {
    for (const Vector3 &unit : basis)
      v = v - dot(v, unit) * unit;
    return v;
  }

  void
  fit_mean_gradient(const std::vector<unsigned int> &sources,
                    std::vector<Patch>              &patches)
  {
    double largest_drop = 0;
    for (const unsigned int p : sources)
      largest_drop = std::max(largest_drop, std::abs(patches[p].drop));

    PeriodicBasis            basis;
    std::vector<std::string> earlier;
    for (const unsigned int p : sources)
      {
        Patch &source = patches[p], &target = patches[*source.partner];
        const std::string name = quote(source.name + " -> " + target.name);
        if (basis.add(source))
          {
            earlier.push_back(name);
            continue;
          }
        const double drop = basis.combination(source.translation).second;
        if (std::abs(drop - source.drop) > tolerance * largest_drop)
          throw InputError(
            "Boundaries/Periodic",
            concat("the drops contradict each other: no mean temperature "
                   "gradient gives them all. "
                   "With those of ",
                   join(earlier, " and "),
                   ", the drop of ",
                   name,
                   " must be ",
                   rounded(drop),
                   " K, not ",
                   rounded(source.drop),
                   " K. A gradient g gives each pair the drop -g . t, where t "
                   "leads from its first side to its second."));

        source.drop = drop;
        target.drop = -drop;
      }

    for (const unsigned int p : sources)
      patches[p].mean_gradient = patches[*patches[p].partner].mean_gradient =
        basis.gradient();
  }
} // namespace PhononGSIS::detail
