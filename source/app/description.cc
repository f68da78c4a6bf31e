#include <phonon_gsis/base/runtime.h>

#include "app/description.h"
#include "materials/bulk_tensors.h"
#include "materials/coefficients.h"
#include "meshes/geometry.h"
#include "meshes/topology.h"
#include "solvers/plan.h"
#include "support/text.h"
#include "support/units.h"
#include "transport/kernel/instruction_sets.h"
#include "transport/kernel/line_basis.h"

#include <algorithm>
#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    void
    print_row(Log &log, const std::string &label, const std::string &value)
    {
      log.print("  " + left_aligned(label, 12) + value);
    }

    std::string
    cell_counts(const Mesh &mesh)
    {
      std::map<std::string, std::size_t> counts;
      for (const Mesh::Vertices &cell : mesh.cells)
        if (mesh.dimension == 2)
          ++counts[cell.size() == 3 ? "triangles" : "quadrilaterals"];
        else
          ++counts[cell.size() == 4 ? "tetrahedra" : "hexahedra"];

      std::vector<std::string> parts;
      parts.reserve(counts.size());
      for (const auto &[name, count] : counts)
        parts.push_back(concat(count, ' ', name));
      return join(parts, " and ");
    }

    std::string
    extent_text(const Mesh &mesh, const Mesh::Boundary &boundary)
    {
      std::vector<Vector3> points;
      for (const Mesh::Vertices &face : boundary.faces)
        for (const unsigned int vertex : face)
          points.push_back(mesh.vertices[vertex]);
      const auto [low, high] = bounding_box(points);

      std::vector<std::string> axes;
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        axes.push_back(concat("xyz"[d],
                              " = ",
                              length_text(low[d]),
                              high[d] - low[d] > 1e-9 * mesh.size() ?
                                " to " + length_text(high[d]) :
                                ""));
      return join(axes);
    }

    /**
     * The conditions of each face. Names that the mesh lacks are passed over.
     */
    std::multimap<FaceKey, std::string>
    conditions_by_face(const Problem &problem)
    {
      std::multimap<FaceKey, std::string> conditions;
      const auto add = [&](const std::string &name, const std::string &text) {
        if (const Mesh::Boundary *const boundary =
              find_group(problem.mesh.boundaries, name))
          for (const Mesh::Vertices &face : boundary->faces)
            conditions.emplace(face_key(face), text);
      };
      for (const Boundaries::Wall &wall : problem.boundaries.walls)
        add(wall.boundary, wall.entry.substr(wall.entry.rfind('/') + 1));
      for (const auto &[from, to, drop] : problem.boundaries.periodic)
        for (const auto &[name, other, fall] :
             {std::tuple(from, to, drop), {to, from, -drop}})
          add(name,
              concat("Periodic with ",
                     other,
                     fall > 0 ? concat(", drop ", fall, " K") : ""));
      return conditions;
    }

    std::string
    condition_text(const std::multimap<FaceKey, std::string> &conditions,
                   const Mesh::Boundary                      &boundary)
    {
      std::set<std::string> texts;
      for (const Mesh::Vertices &face : boundary.faces)
        {
          auto [at, end] = conditions.equal_range(face_key(face));
          if (at == end)
            texts.insert("none");
          for (; at != end; ++at)
            texts.insert(at->second);
        }
      return join({texts.begin(), texts.end()}, " and ");
    }
  } // namespace

  void
  describe_material(const Material    &material,
                    const std::string &model,
                    Log               &log)
  {
    const double path = mean_relaxation_length(averaged(material));
    print_row(log,
              "Material",
              concat(model,
                     " at ",
                     material.reference_temperature,
                     " K, ",
                     material.dimension,
                     material.crystal ? "D crystal, " : "D, ",
                     material.modes.size(),
                     material.modes.size() == 1 ? " mode" : " modes",
                     ", mean free path ",
                     std::isfinite(path) ? length_text(path) : "infinite"));
  }

  void
  describe_size(const DiscretizedProblem &p, Log &log)
  {
    const Mesh &mesh       = p.problem.mesh;
    const auto [low, high] = mesh.bounding_box();
    std::vector<std::string> extents;
    for (unsigned int d = 0; d < mesh.dimension; ++d)
      extents.push_back(length_text(high[d] - low[d]));

    const ProblemSize &size = p.size;
    print_row(log,
              "Mesh",
              concat(join(extents, " x "),
                     ", ",
                     cell_counts(mesh),
                     " of degree ",
                     p.problem.degree));
    print_row(log,
              "Size",
              concat(exact(p.n_unknowns()),
                     " unknowns: ",
                     exact(size.n_dofs),
                     " in space x ",
                     size.n_directions,
                     " directions x ",
                     p.media.size() > 1 ? "up to " : "",
                     size.n_modes,
                     " modes"));
    print_row(log,
              "Machine",
              concat("about ",
                     bytes_text(p.plan.memory),
                     " of memory, ",
                     thread_count(),
                     thread_count() == 1 ? " thread, " : " threads, ",
                     available_instruction_sets().back().name));
    if (p.resources.ranks.size() > 1)
      print_row(log,
                "Ranks",
                concat(p.resources.ranks.size(),
                       " of those: ",
                       p.grid.ranks.size(),
                       " subdomains x ",
                       p.plan.n_groups,
                       " direction groups, on ",
                       p.grid.ranks.size() > 1 ? "a fully distributed mesh" :
                                                 "one mesh each"));
    if (p.plan.trace_solver == TraceSolver::multigrid &&
        p.problem.solver.scheme != Scheme::cis)
      print_row(log,
                "Synthetic",
                p.problem.solver.trace_solver == TraceSolver::automatic ?
                  "amg, as a factorization would not fit the memory" :
                  "amg");
  }

  // An unknown of a triangle takes about a nanosecond on a vector unit of today, and
  // that of a dense cell more with the square of the cell's size.
  void
  describe_duration(const DiscretizedProblem &p, Log &log)
  {
    // The nanoseconds for each unknown grow with the degree only in distorted cells.
    const unsigned int   dim  = p.grid.dimension;
    const CellOperators &cell = p.grid.operators[0];
    const bool           is_distorted =
      cell.n_faces > dim + 1 &&
      LineBasis(p.grid.degree).point_order(cell, dim).empty();
    const double usual_sweeps = 25;
    const double nanoseconds =
      std::max(dim == 2 ? 1.5 : 3., is_distorted ? cell.n_dofs / 2. : 0) *
      (p.problem.solver.sweep == SweepMethod::fast ? 1 : 150) *
      (p.regime.is_steady() ? 1 : 2.6);
    const double seconds = 1e-9 * nanoseconds * p.size.unknowns() *
                           usual_sweeps *
                           (p.regime.time ? p.regime.time->outputs : 1) /
                           (thread_count() * p.resources.ranks.size());
    if (seconds > 120)
      log.print(
        concat("\nNote: this will take roughly ",
               duration_text(seconds),
               p.problem.estimate_error ?
                 ", and up to as long again for the error estimate" :
                 "",
               ". To shorten it, reduce Discretization/Degree, Mesh/Cells, "
               "Discretization/Directions or Polar levels; or leave those "
               "unset, and set Discretization/Accuracy = 1%."));
  }

  void
  note_facets(const Mesh &mesh, Log &log)
  {
    for (const Mesh::Boundary &boundary : mesh.boundaries)
      {
        std::map<unsigned int, Vector3> normals;
        for (const Mesh::Vertices &face : boundary.faces)
          for (const unsigned int vertex : face)
            {
              const Vector3 normal =
                normalized(area_vector(positions(mesh, face)));
              if (const double sine = norm(cross(
                    normal, normals.try_emplace(vertex, normal).first->second));
                  sine > 1e-3 && sine < 0.75)
                return log.print(
                  "\nNote: the error estimate is for the mesh's own shape, "
                  "with the facets of " +
                  quote(boundary.name) +
                  ". From a .geo file, it would be for the true curves.");
            }
      }
  }

  void
  describe_boundaries(const Problem &problem, Log &log)
  {
    const std::multimap<FaceKey, std::string> conditions =
      conditions_by_face(problem);
    log.print("\n  " + left_aligned("Boundary", 18) +
              left_aligned("Number", 8) + left_aligned("Faces", 8) +
              left_aligned("Condition", 32) + "Extent");
    for (const Mesh::Boundary &boundary : problem.mesh.boundaries)
      log.print(
        "  " + left_aligned(boundary.name + ' ', 18) +
        left_aligned(boundary.number ? std::to_string(*boundary.number) : "-",
                     8) +
        left_aligned(std::to_string(boundary.faces.size()), 8) +
        (boundary.faces.empty() ?
           "none: it lies inside the sample, or its faces have other names" :
           left_aligned(condition_text(conditions, boundary) + ' ', 32) +
             extent_text(problem.mesh, boundary)));
  }

  void
  warn_of_size(const Mesh &mesh, const bool is_from_file, Log &log)
  {
    if (mesh.size() < 1e-10 || mesh.size() > 0.05)
      log.warn(
        concat("the sample is ",
               length_text(mesh.size()),
               " across. ",
               is_from_file ?
                 "Is Mesh/Scale forgotten or wrong? It is the length of one "
                 "unit in the file." :
                 "Is a unit missing? Lengths without one are in metres."));
  }
} // namespace PhononGSIS::detail
