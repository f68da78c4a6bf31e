// The kinetic sweep as a deal.II tutorial would write it, after step-12.
//
// For a direction s and a mode with free path l, find f on each cell with
//
//   (phi, f) / l - (s.grad phi, f) + <phi, s.n f>_outflow
//       = (phi, source) - <phi, s.n f_upwind>_inflow     for all phi.
//
// In upwind order f_upwind is always known, so each cell is one small dense
// system. Nothing here is shared with the fast sweep but that order: not the
// matrices, the basis, the form of the equation, or the solver.

#include "fe/element_values.h"
#include "fe/fe_space.h"
#include "kinetic/sweep.h"

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>
#include <algorithm>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    class PlainSweep : public Sweep
    {
    public:
      PlainSweep(const PhaseSpace &phase_space, const FESpace<dim> &space)
        : phase_space(phase_space)
        , grid(phase_space.grid)
        , space(space)
      {}

      SweepResult
      run(const SweepSources        &sources,
          const std::vector<Moment> &moments,
          std::vector<double>       &ports) override;

    private:
      using Field = std::vector<double>;

      /** A cell's equations for one direction. Only 1/l differs among modes. */
      struct LocalSystem
      {
        FullMatrix<double>          mass, streaming;
        std::vector<Vector<double>> inflow;
      };

      const FEFaceValues<dim> &
      face_values(unsigned int               face,
                  unsigned int               side,
                  std::vector<unsigned int> &order);
      Matrix
      traces(unsigned int              face,
             unsigned int              side,
             const std::vector<Field> &fields);
      LocalSystem
      assemble_cell(unsigned int cell, const Tensor<1, dim> &s);
      void
      assemble_face(unsigned int          cell,
                    unsigned int          local,
                    std::uint32_t         link,
                    const Tensor<1, dim> &s,
                    const double         *ports,
                    LocalSystem          &system);
      void
      solve_cell(unsigned int       cell,
                 const Vector3     &s,
                 const LocalSystem &system);
      void
      write_port(unsigned int face, unsigned int side, double *port);
      void
      add_moments(unsigned int               cell,
                  const Direction           &direction,
                  const LocalSystem         &system,
                  const std::vector<Moment> &moments,
                  SweepResult               &result) const;

      const PhaseSpace    phase_space;
      const Grid         &grid;
      const FESpace<dim> &space;
      ElementValues<dim>  scratch;

      /** Nodal values: the sources, and each mode's f for the present
       * direction. */
      Field                  theta, exchange, heating;
      std::array<Field, dim> drift;
      bool                   with_drops = false;
      std::vector<Field>     f;
    };

    /** @p order gets deal.II's number for each of the Face's points. */
    template <int dim>
    const FEFaceValues<dim> &
    PlainSweep<dim>::face_values(const unsigned int         face,
                                 const unsigned int         side,
                                 std::vector<unsigned int> &order)
    {
      const auto               cell = space.cell(grid.faces[face].cell[side]);
      const FEFaceValues<dim> &values =
        scratch.on(space.element(cell), cell, grid.faces[face].local[side]);
      std::vector<Vector3> wanted, given;
      for (const unsigned int q : values.quadrature_point_indices())
        {
          wanted.push_back(grid.point(face, q).position);
          given.push_back(space.to_metres(values.quadrature_point(q)));
        }
      order = match_points(wanted, given);
      return values;
    }

    /** The fields (columns) at the Face's points (rows), from one side. */
    template <int dim>
    Matrix
    PlainSweep<dim>::traces(const unsigned int        face,
                            const unsigned int        side,
                            const std::vector<Field> &fields)
    {
      std::vector<unsigned int> order;
      const FEFaceValues<dim>  &values = face_values(face, side, order);
      const std::size_t first = space.first_dof[grid.faces[face].cell[side]];
      Matrix            result(order.size(), fields.size());
      for (unsigned int k = 0; k < order.size(); ++k)
        for (unsigned int m = 0; m < fields.size(); ++m)
          for (const unsigned int i : values.dof_indices())
            result(k, m) +=
              values.shape_value(i, order[k]) * fields[m][first + i];
      return result;
    }

    template <int dim>
    typename PlainSweep<dim>::LocalSystem
    PlainSweep<dim>::assemble_cell(const unsigned int    cell,
                                   const Tensor<1, dim> &s)
    {
      const FEValues<dim> &values =
        scratch.on(space.element(space.cell(cell)), space.cell(cell));
      const unsigned int n = values.dofs_per_cell;
      LocalSystem        system{FullMatrix<double>(n),
                         FullMatrix<double>(n),
                         {phase_space.n_modes(), Vector<double>(n)}};
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
            {
              system.mass(i, j) += values.shape_value(i, q)   // phi_i
                                   * values.shape_value(j, q) // phi_j
                                   * values.JxW(q);           // dx
              system.streaming(i, j) -= s *
                                        values.shape_grad(i, q) // s.grad phi_i
                                        * values.shape_value(j, q) // phi_j
                                        * values.JxW(q);           // dx
            }
      return system;
    }

    template <int dim>
    void
    PlainSweep<dim>::assemble_face(const unsigned int    cell,
                                   const unsigned int    local,
                                   const std::uint32_t   link,
                                   const Tensor<1, dim> &s,
                                   const double         *ports,
                                   LocalSystem          &system)
    {
      const unsigned int face    = grid.cells[cell].face[local],
                         side    = grid.cells[cell].side[local];
      const unsigned int n_modes = phase_space.n_modes();

      Matrix upwind(grid.n_face_points, n_modes);
      if ((link & Link::inflow) != 0 && (link & Link::port) == 0)
        upwind = traces(face, 1 - side, f);
      else if ((link & Link::inflow) != 0)
        {
          const Matrix base =
            traces(face, grid.faces[face].is_wall() ? 0 : 1 - side, {theta});
          const double drop =
            with_drops ? (side == 0 ? 1 : -1) * grid.faces[face].drop : 0;
          const double *const port =
            ports + (link >> Link::index_shift) * phase_space.port_size();
          for (unsigned int k = 0; k < grid.n_face_points; ++k)
            for (unsigned int m = 0; m < n_modes; ++m)
              upwind(k, m) = base(k, 0) + port[k * n_modes + m] + drop;
        }

      std::vector<unsigned int> order;
      const FEFaceValues<dim>  &values = face_values(face, side, order);
      for (unsigned int k = 0; k < order.size(); ++k)
        for (const unsigned int i : values.dof_indices())
          {
            const unsigned int q    = order[k];
            const double       flux = values.shape_value(i, q)  // phi_i
                                * (s * values.normal_vector(q)) // s.n
                                * values.JxW(q);                // dS
            if ((link & Link::outflow) != 0)
              for (const unsigned int j : values.dof_indices())
                system.streaming(i, j) += flux * values.shape_value(j, q);
            else
              for (unsigned int m = 0; m < n_modes; ++m)
                system.inflow[m](i) -= flux * upwind(k, m);
          }
    }

    template <int dim>
    void
    PlainSweep<dim>::solve_cell(const unsigned int cell,
                                const Vector3     &s,
                                const LocalSystem &system)
    {
      const std::size_t  first = space.first_dof[cell];
      const unsigned int n     = system.mass.m();
      for (unsigned int m = 0; m < phase_space.n_modes(); ++m)
        {
          const Mode    &mode = phase_space.material.modes[m];
          Vector<double> source(n), rhs = system.inflow[m], solution(n);
          for (unsigned int i = 0; i < n; ++i)
            {
              double s_drift = 0;
              for (unsigned int d = 0; d < dim; ++d)
                s_drift += s[d] * drift[d][first + i];
              source(i) = (mode.rate() * theta[first + i] +
                           mode.normal_rate *
                             (exchange[first + i] + mode.slowness * s_drift) +
                           heating[first + i]) /
                          mode.velocity;
            }
          system.mass.vmult_add(rhs, source);

          FullMatrix<double> matrix = system.streaming;
          matrix.add(mode.rate() / mode.velocity, system.mass);
          matrix.gauss_jordan();
          matrix.vmult(solution, rhs);
          std::copy(solution.begin(), solution.end(), &f[m][first]);
        }
    }

    template <int dim>
    void
    PlainSweep<dim>::write_port(const unsigned int face,
                                const unsigned int side,
                                double            *port)
    {
      const Matrix outflow = traces(face, side, f),
                   base    = traces(face, side, {theta});
      for (unsigned int k = 0; k < outflow.rows(); ++k)
        for (unsigned int m = 0; m < outflow.columns(); ++m)
          *port++ = outflow(k, m) - base(k, 0);
    }

    /** Adds the integrals of the moments against the shape functions. */
    template <int dim>
    void
    PlainSweep<dim>::add_moments(const unsigned int         cell,
                                 const Direction           &direction,
                                 const LocalSystem         &system,
                                 const std::vector<Moment> &moments,
                                 SweepResult               &result) const
    {
      const std::size_t first = space.first_dof[cell];
      for (unsigned int m = 0; m < phase_space.n_modes(); ++m)
        for (unsigned int i = 0; i < system.mass.m(); ++i)
          {
            double integral = 0;
            for (unsigned int j = 0; j < system.mass.m(); ++j)
              integral += direction.weight * system.mass(i, j) *
                          (f[m][first + j] - theta[first + j]);

            for (unsigned int d = 0; d < dim; ++d)
              result.mode_currents[m][d] += direction.s[d] * integral;
            for (std::size_t a = 0; a < moments.size(); ++a)
              for (unsigned int d = 0; d < (moments[a].directional ? dim : 1);
                   ++d)
                result.moments[a][d * grid.n_dofs + first + i] +=
                  moments[a].weights[m] *
                  (moments[a].directional ? direction.s[d] : 1) * integral;
          }
    }

    template <int dim>
    SweepResult
    PlainSweep<dim>::run(const SweepSources        &sources,
                         const std::vector<Moment> &moments,
                         std::vector<double>       &ports)
    {
      const auto nodal = [&](const double *field, const unsigned int d = 0) {
        return field != nullptr ? grid.to_nodal(field + d * grid.n_dofs) :
                                  Field(grid.n_dofs);
      };
      theta    = nodal(sources.theta);
      exchange = nodal(sources.exchange);
      heating  = nodal(sources.heating);
      for (unsigned int d = 0; d < dim; ++d)
        drift[d] = nodal(sources.drift, d);
      with_drops = sources.faces->with_drops;
      f.assign(phase_space.n_modes(), Field(grid.n_dofs));

      SweepResult result = empty_result(phase_space, moments);
      for (std::size_t j = 0; j < phase_space.directions.size(); ++j)
        for (std::size_t i = 0; i < grid.cells.size(); ++i)
          {
            const Direction           &direction = phase_space.directions[j];
            const std::uint32_t *const step =
              &phase_space.order.steps[j][i * phase_space.order.step_size];
            const unsigned int cell    = step[0],
                               n_faces = grid.operators_of(cell).n_faces;

            LocalSystem system =
              assemble_cell(cell, to_point<dim>(direction.s));
            for (unsigned int local = 0; local < n_faces; ++local)
              assemble_face(cell,
                            local,
                            step[1 + local],
                            to_point<dim>(direction.s),
                            ports.data(),
                            system);
            solve_cell(cell, direction.s, system);
            add_moments(cell, direction, system, moments, result);

            for (unsigned int local = 0; local < n_faces; ++local)
              if (const std::uint32_t link = step[1 + local];
                  (link & Link::outflow) != 0 && (link & Link::port) != 0)
                write_port(grid.cells[cell].face[local],
                           grid.cells[cell].side[local],
                           &ports[(link >> Link::index_shift) *
                                  phase_space.port_size()]);
          }

      for (Field &moment : result.moments)
        for (auto first = moment.begin(); first != moment.end();
             first += grid.n_dofs)
          std::copy_n(grid.from_integrals({first, first + grid.n_dofs}).begin(),
                      grid.n_dofs,
                      first);
      return result;
    }
  } // namespace

  std::unique_ptr<Sweep>
  make_plain_sweep(const PhaseSpace &phase_space, const Space &space)
  {
    if (space.dimension == 2)
      return std::make_unique<PlainSweep<2>>(
        phase_space, dynamic_cast<const FESpace<2> &>(space));
    return std::make_unique<PlainSweep<3>>(
      phase_space, dynamic_cast<const FESpace<3> &>(space));
  }
} // namespace PhononGSIS::detail
