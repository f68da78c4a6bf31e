#include "analysis/fourier.h"
#include "synthetic/hdg_system.h"

#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    /** For a conductivity of 1 in a sample of size 1, as in step-51. */
    constexpr double stabilization = 5;

    Matrix
    scalar(const double value)
    {
      Matrix matrix(1, 1);
      matrix(0, 0) = value;
      return matrix;
    }

    ConservationLaw
    laplace_law(const Walls &walls, const FloatingParts &floating)
    {
      std::set<unsigned int> isothermal;
      for (const Walls::Wall &wall : walls.all)
        if (wall.absorbs())
          isothermal.insert(wall.face);

      ConservationLaw law(1);
      for (unsigned int d = 0; d < 3; ++d)
        law.diffusion[d][d] = scalar(1);
      law.stabilization = [](const Vector3 & /*normal*/) {
        return scalar(stabilization);
      };
      law.wall = [isothermal](const unsigned int face,
                              const Vector3 & /*normal*/) {
        const double fixed = isothermal.count(face);
        return ConservationLaw::WallLaw{
          scalar(1 - fixed), scalar(fixed), scalar(1)};
      };
      law.anchors = floating.anchors;
      return law;
    }

    /** The trace as one side sees it. */
    double
    trace_at(const Grid        &grid,
             const HdgFields   &solution,
             const unsigned int face,
             const unsigned int side,
             const unsigned int k)
    {
      return solution.faces[std::size_t(face) * grid.n_face_points + k] -
             side * grid.faces[face].drop;
    }

    /** (psi, q) = -kappa ((psi, grad theta) + <psi n, trace - theta>). */
    std::vector<double>
    heat_flux(const Grid &grid, const HdgFields &solution, const double kappa)
    {
      std::vector<double> flux(grid.dimension * grid.n_dofs);
      for (const Grid::Cell &cell : grid.cells)
        for (unsigned int d = 0; d < grid.dimension; ++d)
          {
            const CellOperators &ops = grid.operators[cell.operators];
            double *const        q   = &flux[d * grid.n_dofs + cell.first_dof];
            ops.table.block(d * ops.n_dofs, 0, ops.n_dofs, ops.n_dofs)
              .apply(-kappa, &solution.cells[cell.first_dof], q);
            for (unsigned int f = 0; f < ops.n_faces; ++f)
              for (unsigned int k = 0; k < ops.n_face_points; ++k)
                {
                  const double jump =
                    trace_at(grid, solution, cell.face[f], cell.side[f], k) -
                    grid.trace(
                      solution.cells.data(), cell.face[f], cell.side[f], k);
                  for (unsigned int i = 0; i < ops.n_dofs; ++i)
                    q[i] -= kappa * ops.trace(f, k)[i] *
                            ops.area_normals[f * ops.n_face_points + k][d] *
                            jump;
                }
          }
      return flux;
    }

  } // namespace

  std::optional<FourierSolution>
  solve_fourier(const Grid                &grid,
                const Walls               &walls,
                const FloatingParts       &floating,
                const std::vector<double> &heating,
                const double               kappa,
                const TraceSolver          method)
  {
    std::vector<HdgFields> fields;
    HdgFields             &sources = fields.emplace_back(grid, 1);
    for (std::size_t i = 0; i < heating.size(); ++i)
      sources.cells[i] = heating[i] / kappa;
    for (const Walls::Wall &wall : walls.all)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        sources.faces[std::size_t(wall.face) * grid.n_face_points + k] =
          wall.absorbs() ? wall.prescribed[k] : wall.heat_fluxes[k] / kappa;

    if (HdgSystem(grid, laplace_law(walls, floating), method)
          .solve_all(fields, true)
          .has_failed)
      return std::nullopt;
    const HdgFields &solution = fields[0];

    FourierSolution result{
      solution.cells, heat_flux(grid, solution, kappa), {}};
    for (const double outflow : solution.outflows)
      result.flows.push_back(-kappa * outflow);
    floating.subtract(floating.means(result.theta.data()), result.theta.data());
    return result;
  }
} // namespace PhononGSIS::detail
