#include "hdg/hdg_system.h"
#include "materials/coefficients.h"
#include "solvers/fourier.h"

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
      return Matrix::Constant(1, 1, value);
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
            const double *const  theta = &solution.cells[cell.first_dof];
            add_product(-kappa, ops.derivative(d), theta, q);
            for (unsigned int f = 0; f < ops.n_faces; ++f)
              for (unsigned int k = 0; k < ops.n_face_points; ++k)
                {
                  // The trace belongs to side 0 of a periodic face.
                  const double trace = *solution.faces(cell.face[f], k) -
                                       cell.side[f] * grid.drop(cell.face[f]);
                  const double jump = trace - ops.trace(f).row(k).dot(
                                                as_vector(theta, ops.n_dofs));
                  as_vector(q, ops.n_dofs) -= kappa * ops.area_normal(f, k)[d] *
                                              jump * ops.trace(f).row(k);
                }
          }
      return flux;
    }

  } // namespace

  std::optional<FourierSolution>
  solve_fourier(const DiscretizedProblem &p)
  {
    const Grid  &grid  = p.grid;
    const double kappa = CombinedCoefficients(p.medium).bulk_conductivity();

    std::vector<HdgFields> fields;
    HdgFields             &sources = fields.emplace_back(grid, 1);
    for (std::size_t i = 0; i < p.heating.size(); ++i)
      sources.cells[i] = p.heating[i] / kappa;
    for (const Walls::Wall &wall : p.walls.all)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        *sources.faces(wall.face, k) =
          wall.absorbs() ? wall.prescribed[k] : wall.heat_fluxes[k] / kappa;

    if (HdgSystem(grid, laplace_law(p.walls, p.floating), p.plan.trace_solver)
          .solve_all(fields, true)
          .has_failed)
      return std::nullopt;
    const HdgFields &solution = fields[0];

    FourierSolution result{
      solution.cells, heat_flux(grid, solution, kappa), {}};
    for (const double outflow : solution.outflows)
      result.flows.push_back(-kappa * outflow);
    p.floating.subtract(p.floating.means(result.theta.data()),
                        result.theta.data());
    return result;
  }
} // namespace PhononGSIS::detail
