#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/runtime.h>

#include "base/communicator.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/text.h"
#include "base/units.h"
#include "driver/problem_size.h"
#include "fe/exponents.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    double
    dofs_per_cell(const unsigned int dimension,
                  const unsigned int degree,
                  const bool         simplex)
    {
      return graded_exponents(dimension, degree, simplex).size();
    }

    /** Flexible GMRES keeps two. */
    double
    vectors_per_sweep(const TraceSolver method)
    {
      return method == TraceSolver::multigrid ? 2 : 1;
    }

    /** The faces that lag each direction, given a way to count a boundary's
     * faces. */
    double
    directional_faces(const Boundaries &boundaries,
                      const std::function<double(const std::string &)> &count)
    {
      double faces = 0;
      for (const Boundaries::Wall &wall : boundaries.walls)
        if (wall.condition->type() == BoundaryCondition::Type::directional)
          faces += count(wall.boundary);
      for (const Boundaries::Periodic &pair : boundaries.periodic)
        faces += 2 * count(pair.from);
      return faces;
    }
  } // namespace

  ProblemSize::ProblemSize(const Problem &problem, const MeshOutline &outline)
    : problem(problem)
    , dimension(outline.frame.dimension)
  {
    n_cells                  = outline.n_cells;
    n_shapes                 = outline.n_shapes;
    const double n_simplices = outline.n_simplices;
    n_dofs =
      n_simplices * dofs_per_cell(dimension, problem.degree, true) +
      (n_cells - n_simplices) * dofs_per_cell(dimension, problem.degree, false);
    n_cell_faces =
      n_simplices * (dimension + 1) + (n_cells - n_simplices) * 2 * dimension;

    n_boundary_faces =
      std::accumulate(outline.n_faces.begin(), outline.n_faces.end(), 0.);
    n_directional_faces = directional_faces(
      problem.boundaries, [&](const std::string &name) -> double {
        for (std::size_t b = 0; b < outline.n_faces.size(); ++b)
          if (const Mesh::Boundary &boundary = outline.frame.boundaries[b];
              fold(boundary.name) == fold(name) ||
              (boundary.number && std::to_string(*boundary.number) == name))
            return outline.n_faces[b];
        return 0;
      });
    count_phase_space();
  }

  ProblemSize::ProblemSize(const Problem &problem, const Box &box)
    : problem(problem)
    , dimension(box.dimension)
  {
    const bool simplex = box.cell_type == Box::CellType::simplex;
    n_shapes = n_cells = simplex ? (dimension == 2 ? 2 : 6) : 1;
    for (unsigned int d = 0; d < dimension; ++d)
      n_cells *= box.cells[d];
    n_dofs       = n_cells * dofs_per_cell(dimension, problem.degree, simplex);
    n_cell_faces = n_cells * (simplex ? dimension + 1 : 2 * dimension);
    count_phase_space();
  }

  void
  ProblemSize::count_phase_space()
  {
    available =
      Communicator::world().min(usable_memory() / ranks_on_this_machine());
    n_modes      = problem.material.modes.size();
    n_directions = problem.angles.directions;
    if (problem.material.dimension == 3)
      n_directions *= problem.angles.polar_levels * (dimension - 1);
  }

  double
  ProblemSize::face_points() const
  {
    const bool simplex = n_cell_faces < 2 * dimension * n_cells;
    return dofs_per_cell(dimension - 1, problem.degree, simplex);
  }

  double
  ProblemSize::state_size() const
  {
    const double fields =
      problem.material.has_normal_scattering() ? 2 + dimension : 1;
    return fields * n_dofs +
           (n_boundary_faces + n_directional_faces * n_directions / 2) *
             face_points() * n_modes;
  }

  unsigned int
  ProblemSize::krylov_vectors() const
  {
    return krylov_vectors(trace_solver());
  }

  unsigned int
  ProblemSize::krylov_vectors(const TraceSolver method) const
  {
    // Small problems can afford never to restart. Large ones keep the basis to
    // about the size of the distribution that is never stored.
    const double budget =
      std::max(std::min(4e8, available / 4), 10 * unknowns());
    return static_cast<unsigned int>(std::clamp(
      budget / (8 * vectors_per_sweep(method) * state_size()), 30., 200.));
  }

  double
  ProblemSize::kinetic_memory(const TraceSolver method) const
  {
    const double n = n_dofs / n_cells, faces = n_cell_faces / n_cells;
    const double operators =
      8 * n_shapes * n * ((dimension + 1) * n + faces * face_points());
    const double order = n_cells * n_directions * (4 * faces + 12);
    const double ports =
      8 * n_boundary_faces * n_directions * face_points() * n_modes;
    const double fields = 8 * n_dofs * (60 + 20 * thread_count());
    const double vectors =
      problem.solver.scheme == Scheme::gsis_gmres ?
        9 + vectors_per_sweep(method) * std::min(krylov_vectors(method), 50U) :
        4;
    return 300 * n_cell_faces + operators + order + ports + fields +
           8 * vectors * state_size();
  }

  double
  ProblemSize::synthetic_memory(const TraceSolver method,
                                const double      components) const
  {
    if (problem.solver.scheme == Scheme::cis)
      return 0;
    const double faces = n_cell_faces / n_cells,
                 block = components * face_points(), n_faces = n_cell_faces / 2;
    const double local =
      8 * n_shapes * std::pow(components * n_dofs / n_cells + faces * block, 2);
    const double matrix = 8 * n_faces * (2 * faces - 1) * (block * block + 14);
    if (method == TraceSolver::multigrid)
      return local + 2.5 * matrix + 8 * 70 * n_faces * block;

    // Nested dissection fills n log n entries in a plane, n^(4/3) in space.
    const double fill =
      (dimension == 2 ? 0.6 * std::log2(n_faces) : 1.5 * std::cbrt(n_faces)) *
      (faces - 1);
    return local + 8 * n_faces * block * block * fill;
  }

  unsigned int
  ProblemSize::n_groups() const
  {
    const unsigned int n_ranks = Communicator::world().size(),
                       given   = problem.solver.direction_groups;
    if (n_ranks == 1)
      return 1;
    if (given > 0 && (n_ranks % given != 0 || n_cells * given < n_ranks))
      throw InputError(
        "Solver/Direction groups",
        concat(
          n_ranks,
          " ranks cannot form ",
          given,
          " equal groups with a cell for each rank. Give a divisor, or 0."));

    // Subdomains share the memory out too, but tiny ones are all boundary.
    const double fewest_cells = 16;
    unsigned int groups       = std::max(given, 1U);
    while (given == 0 && groups < n_ranks &&
           (n_ranks % groups != 0 || n_cells * groups < fewest_cells * n_ranks))
      ++groups;
    return groups;
  }

  TraceSolver
  ProblemSize::trace_solver() const
  {
    if (problem.solver.trace_solver != TraceSolver::automatic)
      return problem.solver.trace_solver;
    const double direct = memory(TraceSolver::direct);
    return direct < 0.7 * available || direct < memory(TraceSolver::multigrid) ?
             TraceSolver::direct :
             TraceSolver::multigrid;
  }

  unsigned int
  ProblemSize::spare_systems() const
  {
    if (trace_solver() != TraceSolver::direct)
      return 0;
    const double each = synthetic_memory(TraceSolver::direct, 1) * n_groups() /
                        Communicator::world().size();
    return static_cast<unsigned int>(
      std::clamp((0.7 * available - memory()) / each, 0., 4.));
  }

  double
  ProblemSize::memory(const TraceSolver method) const
  {
    const double components =
      problem.material.has_normal_scattering() ? 1 + dimension : 1;
    return (kinetic_memory(method) + synthetic_memory(method, components)) *
           n_groups() / Communicator::world().size();
  }

  double
  ProblemSize::memory() const
  {
    return memory(trace_solver());
  }

  void
  ProblemSize::require_memory() const
  {
    if (memory() > available)
      throw InputError(
        "Discretization",
        concat("the problem needs about ",
               bytes_text(memory()),
               " of memory, but only ",
               bytes_text(available),
               " is available. It has ",
               exact(n_cells),
               " cells of degree ",
               problem.degree,
               ", ",
               n_directions,
               " directions and ",
               n_modes,
               " modes. Reduce the Cells, the Degree, the Directions or Polar "
               "levels, or the Frequency nodes or Bands."));
  }
} // namespace PhononGSIS::detail
