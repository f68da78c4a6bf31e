#include "materials/bulk_tensors.h"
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
                const Tensor3            &kappa,
                const double              unit,
                const Complex             rate)
    {
      ConservationLaw law(1);
      law.reaction =
        scalar((medium.loss_rate + rate.real()) * medium.total_capacity / unit);
      law.imaginary_reaction =
        scalar(rate.imag() * medium.total_capacity / unit);
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int e = 0; e < 3; ++e)
          law.diffusion[d][e] = scalar(kappa(d, e) / unit);
      law.stabilization = [=](const Vector3 &normal) {
        return scalar(stabilization * dot(normal, kappa * normal) / unit);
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
              1 / (1 + unit * p.interfaces.resistance_at(face) / 2);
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
    heat_flux(const Grid                 &grid,
              const HdgFields            &solution,
              const std::vector<Tensor3> &kappas,
              const double                drop_factor)
    {
      std::vector<double> flux(grid.dimension * grid.n_dofs);
      for (const Grid::Cell &cell : grid.cells)
        for (unsigned int d = 0; d < grid.dimension; ++d)
          {
            const CellOperators &ops   = grid.operators[cell.operators];
            const Tensor3       &kappa = kappas[cell.region];
            double *const        q = &flux[d * grid.n_dofs + cell.first_dof];
            const double *const  theta = &solution.cells[cell.first_dof];
            for (unsigned int e = 0; e < grid.dimension; ++e)
              add_product(-kappa(d, e), ops.derivative(e), theta, q);
            for (unsigned int f = 0; f < ops.n_faces; ++f)
              for (unsigned int k = 0; k < ops.n_face_points; ++k)
                {
                  // A shared trace belongs to side 0 of a periodic face.
                  const double trace =
                    *solution.on_side(cell.face[f], cell.side[f], k) -
                    (grid.faces[cell.face[f]].is_diffuse ?
                       0 :
                       drop_factor * cell.side[f] * grid.drop(cell.face[f]));
                  const double jump = trace - ops.trace(f).row(k).dot(
                                                as_vector(theta, ops.n_dofs));
                  as_vector(q, ops.n_dofs) -=
                    (kappa * ops.area_normal(f, k))[d] * jump *
                    ops.trace(f).row(k);
                }
          }
      return flux;
    }

    std::vector<Tensor3>
    bulk_conductivities(const Media &media)
    {
      std::vector<Tensor3> kappas;
      for (const Medium &medium : media)
        kappas.push_back(BulkTensors(medium).conductivity());
      return kappas;
    }

    double
    largest_entry(const std::vector<Tensor3> &tensors)
    {
      double largest = 0;
      for (const Tensor3 &tensor : tensors)
        largest = std::max(largest, tensor.maxCoeff());
      return largest;
    }

    std::vector<ConservationLaw>
    laplace_laws(const DiscretizedProblem   &p,
                 const std::vector<Tensor3> &kappas,
                 const double                unit,
                 const Complex               rate)
    {
      std::vector<ConservationLaw> laws;
      for (const Medium &medium : p.media)
        laws.push_back(laplace_law(p, medium, kappas[laws.size()], unit, rate));
      return laws;
    }
  } // namespace

  FourierSystem::FourierSystem(const DiscretizedProblem &p,
                               const Complex             rate,
                               const unsigned int        n_parts)
    : p(p)
    , kappas(bulk_conductivities(p.media))
    , unit(largest_entry(kappas))
    , system(p.grid,
             laplace_laws(p, kappas, unit, rate),
             p.floating.anchors,
             p.plan.trace_solver,
             n_parts)
  {}

  std::vector<Observation>
  FourierSystem::solve(const std::vector<Loads> &loads) const
  {
    const Grid            &grid = p.grid;
    std::vector<HdgFields> fields;
    for (const Loads &load : loads)
      {
        HdgFields &sources = fields.emplace_back(grid, 1);
        add_scaled(1 / unit, load.heating, sources.cells);
        for (std::size_t i = 0; i < load.walls.size(); ++i)
          {
            const Walls::Wall &wall = p.walls.all[i / grid.n_face_points];
            *sources.faces(wall.face, i % grid.n_face_points) =
              load.walls[i] / (wall.absorbs() ? 1 : unit);
          }
      }
    if (system.solve(fields, true).has_failed)
      return {};

    std::vector<Observation> parts(loads.size());
    for (std::size_t part = 0; part < parts.size(); ++part)
      {
        Observation &seen = parts[part];
        seen.theta        = fields[part].cells;
        seen.heat_flux =
          heat_flux(grid, fields[part], kappas, loads[part].drop);
        add_scaled(-unit, fields[part].outflows, seen.flows.boundary);
        p.floating.subtract(p.floating.means(seen.theta.data()),
                            seen.theta.data());
      }
    return parts;
  }
} // namespace PhononGSIS::detail
