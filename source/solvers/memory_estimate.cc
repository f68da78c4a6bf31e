#include <phonon_gsis/base/runtime.h>

#include "discretization/exponents.h"
#include "solvers/memory_estimate.h"
#include "transport/schedule/pipeline.h"

namespace PhononGSIS::detail
{
  namespace
  {
    MeshCounts
    counts_of(const Box &box)
    {
      const bool simplex = box.cell_type == Box::CellType::simplex;
      MeshCounts counts;
      counts.dimension = box.dimension;
      counts.n_shapes  = counts.n_cells =
        simplex ? (box.dimension == 2 ? 2 : 6) : 1;
      for (unsigned int d = 0; d < box.dimension; ++d)
        counts.n_cells *= box.cells[d];
      counts.n_cells *= std::max<std::size_t>(box.layers.size(), 1);
      counts.n_simplices = simplex ? counts.n_cells : 0;
      counts.most_faces  = simplex ? box.dimension + 1 : 2 * box.dimension;
      return counts;
    }

    std::vector<Material>
    given_materials(const Problem &problem)
    {
      std::vector<Material> materials;
      for (const Problem::Region &region : problem.regions)
        materials.push_back(region.material);
      return materials.empty() ? std::vector{problem.material} : materials;
    }
  } // namespace

  ProblemSize::ProblemSize(const Problem               &problem,
                           const std::vector<Material> &materials,
                           const MeshCounts            &mesh,
                           const std::vector<Patch>    &patches)
    : n_cells(mesh.n_cells)
    , n_directions(problem.angles.azimuths.empty() ?
                     problem.angles.directions :
                     make_directions(problem.angles, 2, 2).size())
    , mesh(mesh)
    , n_boundary_faces(materials.size() > 1 ? mesh.n_region_faces : 0)
  {
    for (const Material &material : materials)
      {
        n_modes = std::max<double>(n_modes, material.modes.size());
        if (material.has_normal_scattering())
          n_components = 1 + mesh.dimension;
      }

    const unsigned int dim          = mesh.dimension;
    const double       n_hypercubes = n_cells - mesh.n_simplices;
    n_dofs = mesh.n_simplices * n_polynomials(dim, problem.degree, true) +
             n_hypercubes * n_polynomials(dim, problem.degree, false);
    if (materials[0].dimension == 3)
      n_directions *= problem.angles.polar_levels * (dim - 1);

    cell_faces =
      (mesh.n_simplices * (dim + 1) + n_hypercubes * 2 * dim) / n_cells;
    face_dofs   = n_polynomials(dim - 1, problem.degree, n_hypercubes == 0);
    face_points = dim == 3 && n_hypercubes == 0 ?
                    n_triangle_points(problem.degree) :
                    face_dofs;
    for (std::size_t p = 0; p < patches.size(); ++p)
      {
        n_boundary_faces += mesh.n_faces[p];
        if (patches[p].partner ||
            problem.boundaries.walls[p].condition->type() ==
              BoundaryCondition::Type::directional)
          n_directional_faces += mesh.n_faces[p];
      }
  }

  ProblemSize::ProblemSize(const Problem &problem, const Box &box)
    : ProblemSize(problem, given_materials(problem), counts_of(box), {})
  {}

  double
  ProblemSize::state_bytes() const
  {
    const double n_fields = n_components > 1 ? 1 + n_components : 1;
    return 8 * (n_fields * n_dofs +
                (n_boundary_faces + n_directional_faces * n_directions / 2) *
                  face_points * n_modes);
  }

  double
  ProblemSize::transport_bytes() const
  {
    const double n     = n_dofs / n_cells;
    const double cells = 300 * n_cells * cell_faces;
    const double operators =
      8 * mesh.n_shapes * n *
      ((mesh.dimension + 1) * n + cell_faces * face_points);
    const double sweep_order =
      n_cells * n_directions * (4 * mesh.most_faces + 12);
    const double face_fluxes =
      8 * n_boundary_faces * n_directions * face_points * n_modes;
    const double fields =
      8 * n_dofs * (70 + 10 * DirectionShares{{}, thread_count()}.most_teams());
    return cells + operators + sweep_order + face_fluxes + fields;
  }

  double
  ProblemSize::hdg_bytes(const TraceSolver method,
                         const double      components) const
  {
    const double block   = components * face_dofs,
                 n_faces = n_cells * cell_faces / 2;
    const double local =
      8 * mesh.n_shapes *
      std::pow(components * n_dofs / n_cells + cell_faces * block, 2);
    const auto matrix = [&](const double size) {
      return 8 * n_faces * (2 * cell_faces - 1) * (size * size + 14);
    };

    // Multigrid assembles only the constants. Above them it has a matrix for
    // each shape, the diagonal blocks, and the vectors of its GMRES.
    if (method == TraceSolver::multigrid)
      return local + 2.5 * matrix(components) +
             8 * mesh.n_shapes * std::pow(cell_faces * block, 2) +
             8 * n_faces * block * (2 * block + 70);

    // Nested dissection fills n log n entries in a plane, n^(4/3) in space.
    // Amesos also holds the matrix three times over, with an index for each
    // entry.
    const double fill = (mesh.dimension == 2 ? 0.6 * std::log2(n_faces) :
                                               1.5 * std::cbrt(n_faces)) *
                        (cell_faces - 1);
    const double factors = 8 * n_faces * block * block * fill;
    return local + (method == TraceSolver::trilinos ?
                      1.5 * factors + 5 * matrix(block) :
                      factors);
  }
} // namespace PhononGSIS::detail
