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

    /** Heat fluxes count in the conductivity @p unit. */
    ConservationLaw
    laplace_law(const DiscretizedProblem &p,
                const Medium             &medium,
                const double              kappa,
                const double              unit)
    {
      ConservationLaw law(1);
      law.reaction = scalar(medium.loss_rate * medium.total_capacity / unit);
      for (unsigned int d = 0; d < 3; ++d)
        law.diffusion[d][d] = scalar(kappa / unit);
      law.stabilization = [=](const Vector3 & /*normal*/) {
        return scalar(stabilization * kappa / unit);
      };
      law.wall =
        [&p, unit](const unsigned int face,
                   const unsigned int k,
                   const Vector3 & /*normal*/) -> ConservationLaw::WallLaw {
        if (p.grid.faces[face].is_diffuse)
          {
            // Half of the resistance lies between each side and the shared
            // trace.
            const double c =
              1 /
              (1 + unit *
                     p.interfaces.resistances[p.grid.faces[face].interface] /
                     2);
            return {scalar(1 - c), scalar(c), scalar(0), scalar(c)};
          }
        const Walls::Wall &wall = p.walls.at(face);
        if (wall.absorbs())
          return {scalar(0), scalar(1), scalar(1)};
        return {scalar(1),
                scalar(wall.transfer.empty() ? 0 : wall.transfer[k] / unit),
                scalar(1)};
      };
      return law;
    }

    /** (psi, q) = -kappa ((psi, grad theta) + <psi n, trace - theta>). */
    std::vector<double>
    heat_flux(const Grid                &grid,
              const HdgFields           &solution,
              const std::vector<double> &kappas)
    {
      std::vector<double> flux(grid.dimension * grid.n_dofs);
      for (const Grid::Cell &cell : grid.cells)
        for (unsigned int d = 0; d < grid.dimension; ++d)
          {
            const CellOperators &ops   = grid.operators[cell.operators];
            const double         kappa = kappas[cell.region];
            double *const        q = &flux[d * grid.n_dofs + cell.first_dof];
            const double *const  theta = &solution.cells[cell.first_dof];
            add_product(-kappa, ops.derivative(d), theta, q);
            for (unsigned int f = 0; f < ops.n_faces; ++f)
              for (unsigned int k = 0; k < ops.n_face_points; ++k)
                {
                  // A shared trace belongs to side 0 of a periodic face.
                  const double trace =
                    *solution.on_side(cell.face[f], cell.side[f], k) -
                    (grid.faces[cell.face[f]].is_diffuse ?
                       0 :
                       cell.side[f] * grid.drop(cell.face[f]));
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
    const Grid         &grid = p.grid;
    std::vector<double> kappas;
    for (const Medium &medium : p.media)
      kappas.push_back(CombinedCoefficients(medium).bulk_conductivity());
    const double kappa = *std::max_element(kappas.begin(), kappas.end());
    std::vector<ConservationLaw> laws;
    for (const Medium &medium : p.media)
      laws.push_back(laplace_law(p, medium, kappas[laws.size()], kappa));

    std::vector<HdgFields> fields;
    HdgFields             &sources = fields.emplace_back(grid, 1);
    for (std::size_t i = 0; i < p.heating.size(); ++i)
      sources.cells[i] = p.heating[i] / kappa;
    for (const Walls::Wall &wall : p.walls.all)
      for (unsigned int k = 0; k < grid.n_face_points; ++k)
        *sources.faces(wall.face, k) =
          wall.absorbs() ? wall.prescribed[k] : wall.heat_fluxes[k] / kappa;

    if (HdgSystem(grid, laws, p.floating.anchors, p.plan.trace_solver)
          .solve_all(fields, true)
          .has_failed)
      return std::nullopt;
    const HdgFields &solution = fields[0];

    FourierSolution result{
      solution.cells, heat_flux(grid, solution, kappas), {}};
    for (const double outflow : solution.outflows)
      result.flows.push_back(-kappa * outflow);
    p.floating.subtract(p.floating.means(result.theta.data()),
                        result.theta.data());
    return result;
  }
} // namespace PhononGSIS::detail
