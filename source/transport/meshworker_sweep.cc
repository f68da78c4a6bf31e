// The sweep as deal.II's step-12 would write it.
//
// For a direction s and a mode with the free path l, find g = f - theta on each
// cell, so that for all shape functions phi
//
//   (phi, g) / l - (s.grad phi, g) + <phi, s.n g>_outflow
//     = (phi, source - s.grad theta)
//       - <phi, s.n (g_upwind + theta_upwind - theta)>_inflow.
//
// In time, 1/l gains p / v, which may be complex; g then has two parts. A
// step's source gains p / v times the g that it starts from.
//
// step-12 assembles all cells into one matrix. Here the cells come in upwind
// order, so g_upwind is known already, and the copier solves each cell at once.
// The fast sweep shares that order and nothing else: it has another basis, the
// equation integrated by parts twice, and other solvers.

#include "discretization/discretization.h"
#include "meshes/geometry.h"
#include "transport/sweep.h"

#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>
#include <deal.II/meshworker/mesh_loop.h>

#include <algorithm>

namespace PhononGSIS::detail
{
  using namespace dealii;

  namespace
  {
    /** An iterator over the cells in the order of a direction's steps. */
    template <int dim>
    struct UpwindIterator : DoFHandler<dim>::active_cell_iterator
    {
      using Base = typename DoFHandler<dim>::active_cell_iterator;

      UpwindIterator() = default;

      /** The list ends with the DoFHandler's end(). */
      explicit UpwindIterator(const Base *cell)
        : Base(*cell)
        , position(cell)
      {}

      UpwindIterator &
      operator++()
      {
        return *this = UpwindIterator(position + 1);
      }

      const Base *position = nullptr;
    };

    template <int dim>
    class MeshWorkerSweep : public Sweep
    {
    public:
      MeshWorkerSweep(const PhaseSpace          &phase_space,
                      const Discretization<dim> &discretization)
        : Sweep(phase_space)
        , discretization(discretization)
      {}

    private:
      using Iterator = typename DoFHandler<dim>::active_cell_iterator;
      using Field    = std::vector<double>;

      /**
       * Making FEValues is dear, so all loops use the one set that is in here.
       */
      struct ScratchData
      {};

      /**
       * A cell's equations for one direction. Only 1/l differs among the modes.
       */
      struct CopyData
      {
        Iterator           cell;
        SweepOrder::Step   step;
        const Medium      *medium;
        unsigned int       direction;
        FullMatrix<double> mass, streaming;

        /** For each column(part, mode). */
        std::vector<Vector<double>> rhs;
      };

      void
      start(const SweepSources        &sources,
            const std::vector<Moment> &moments) override;

      void
      sweep_stage(std::size_t stage) override;

      SweepResult
      finish(unsigned int part, const std::vector<Moment> &moments) override;

      void
      sweep(const Stage::Piece &piece);

      void
      assemble_cell(CopyData &copy);

      /** @p upwind holds f_upwind - theta by quadrature point and column. */
      void
      assemble_face(std::uint32_t            route,
                    const FEValuesBase<dim> &values,
                    const Matrix            &upwind,
                    CopyData                &copy) const;

      /** The same table from the neighbor's solution, and from a face flux. */
      Matrix
      inflow_from_neighbor(const FEValuesBase<dim> &here,
                           unsigned int             cell,
                           const FEValuesBase<dim> &there,
                           unsigned int             neighbor) const;

      Matrix
      stored_inflow(const FEValuesBase<dim> &here,
                    const SweepOrder::Step  &step,
                    unsigned int             local) const;

      /**
       * The place among a cell's faces in the Grid of the one with these
       * points.
       */
      unsigned int
      local_face(unsigned int cell, const FEValuesBase<dim> &values) const;

      FEInterfaceValues<dim> &
      interface_values(const Iterator &cell);

      void
      solve_cell(const CopyData &copy);

      void
      store_outflow(const CopyData &copy);

      void
      keep_solution(const CopyData &copy) const;

      /** The modes of the real part come first, and then those of any imaginary one. */
      unsigned int
      column(const unsigned int part, const unsigned int mode) const
      {
        return part * phase_space.media.width + mode;
      }

      unsigned int
      n_parts() const
      {
        return given->parts.size();
      }

      void
      add_moments(const CopyData &copy);

      /** A nodal field's value on a cell at a quadrature point. */
      double
      value(const Field             &field,
            const unsigned int       cell,
            const FEValuesBase<dim> &values,
            const unsigned int       q) const
      {
        double sum = 0;
        for (const unsigned int i : values.dof_indices())
          sum += field[discretization.first_dof[cell] + i] *
                 values.shape_value(i, q);
        return sum;
      }

      const Discretization<dim>                             &discretization;
      ScratchValues<dim>                                     scratch;
      std::map<const Element<dim> *, FEInterfaceValues<dim>> on_interfaces;

      /**
       * The arguments of the present sweep, with the fields as nodal values.
       */
      std::vector<Field> theta;
      std::vector<std::array<std::vector<Field>, Medium::n_sources>>
                                 source_fields;
      const SweepSources        *given   = nullptr;
      const std::vector<Moment> *moments = nullptr;

      /** For each column: g in the present direction. */
      std::vector<Field> g;

      /** For each part: the moments' integrals against the shape functions. */
      std::vector<SweepResult> results;
    };

    template <int dim>
    void
    MeshWorkerSweep<dim>::sweep(const Stage::Piece &piece)
    {
      std::vector<Iterator> cells;
      for (std::size_t i = piece.first; i < piece.first + piece.count; ++i)
        cells.push_back(
          discretization.own_cells[order.step(piece.direction, i).cell()]);
      cells.push_back(discretization.cell_dofs.end());
      std::size_t next_step = piece.first;

      // Walls and periodic faces take their inflow from the face fluxes.
      const auto boundary_worker = [&](const Iterator    &cell,
                                       const unsigned int face_no,
                                       ScratchData &,
                                       CopyData &copy) {
        const Grid::Cell &tables = grid.cells[copy.step.cell()];
        for (unsigned int local = 0; local < tables.face.size(); ++local)
          if (const Face &face = grid.faces[tables.face[local]];
              face.face_no[tables.side[local]] == face_no)
            {
              const FEFaceValues<dim> &values =
                scratch.on_face(discretization.element(cell),
                                cell,
                                face_no,
                                face.subface[tables.side[local]]);
              assemble_face(copy.step.route(local),
                            values,
                            stored_inflow(values, copy.step, local),
                            copy);
            }
      };

      // Interior faces take it from the neighbor, unless that is on another
      // rank or in an earlier stage, or the face is an interface or is lagged
      // to break a cycle.
      const auto face_worker = [&](const Iterator    &cell,
                                   const unsigned int f,
                                   const unsigned int sf,
                                   const Iterator    &ncell,
                                   const unsigned int nf,
                                   const unsigned int nsf,
                                   ScratchData &,
                                   CopyData &copy) {
        if (cell != copy.cell || cell->at_boundary(f))
          return;

        // In deal.II 9.4 one object cannot join a triangle to a quadrilateral.
        FEInterfaceValues<dim> &fe_iv = interface_values(cell),
                               &other = interface_values(ncell);
        if (&other == &fe_iv)
          fe_iv.reinit(cell, f, sf, ncell, nf, nsf);
        else
          {
            fe_iv.reinit(cell, f);
            other.reinit(ncell, nf);
          }
        const FEValuesBase<dim> &here  = fe_iv.get_fe_face_values(0),
                                &there = other.get_fe_face_values(
                                  &other == &fe_iv ? 1 : 0);

        const unsigned int index  = copy.step.cell(),
                           local  = local_face(index, here);
        const std::uint32_t route = copy.step.route(local);
        const unsigned int  neighbor =
          grid.faces[grid.cells[index].face[local]]
            .cell[1 - grid.cells[index].side[local]];
        assemble_face(route,
                      here,
                      (route & (Route::inflow | Route::stored)) ==
                          Route::inflow ?
                        inflow_from_neighbor(here, index, there, neighbor) :
                        stored_inflow(here, copy.step, local),
                      copy);
      };

      // deal.II 9.4's mesh_loop fails an assertion of its own on a face that
      // the triangulation knows as periodic. On such a mesh it is therefore
      // given no interior faces.
      const bool is_periodic =
        !cells.front()->get_triangulation().get_periodic_face_map().empty();

      const auto cell_worker =
        [&](const Iterator &cell, ScratchData &scratch_data, CopyData &copy) {
          copy.cell      = cell;
          copy.step      = order.step(piece.direction, next_step++);
          copy.medium    = &phase_space.medium_of(copy.step.cell());
          copy.direction = piece.direction;
          assemble_cell(copy);

          // mesh_loop leaves a hanging face to the fine cells, and takes a face
          // that the triangulation knows as periodic for an interior one. But
          // this cell needs all its faces now.
          for (const unsigned int f : cell->face_indices())
            if (cell->has_periodic_neighbor(f))
              boundary_worker(cell, f, scratch_data, copy);
            else if (is_periodic && !cell->at_boundary(f) &&
                     !cell->face(f)->has_children())
              {
                const auto [neighbor_face, neighbor_subface] =
                  cell->neighbor_is_coarser(f) ?
                    cell->neighbor_of_coarser_neighbor(f) :
                    std::pair(cell->neighbor_face_no(f),
                              numbers::invalid_unsigned_int);
                face_worker(cell,
                            f,
                            numbers::invalid_unsigned_int,
                            cell->neighbor(f),
                            neighbor_face,
                            neighbor_subface,
                            scratch_data,
                            copy);
              }
            else
              for (unsigned int sf = 0; sf < cell->face(f)->n_children(); ++sf)
                face_worker(cell,
                            f,
                            sf,
                            cell->neighbor_child_on_subface(f, sf),
                            cell->neighbor_face_no(f),
                            numbers::invalid_unsigned_int,
                            scratch_data,
                            copy);
        };

      const auto copier = [&](const CopyData &copy) {
        solve_cell(copy);
        store_outflow(copy);
        keep_solution(copy);
        add_moments(copy);
      };

      // A queue of one cell: each must be solved before the next is assembled.
      MeshWorker::
        mesh_loop<UpwindIterator<dim>, ScratchData, CopyData, Iterator>(
          UpwindIterator<dim>(&cells.front()),
          UpwindIterator<dim>(&cells.back()),
          cell_worker,
          copier,
          ScratchData(),
          CopyData(),
          MeshWorker::assemble_own_cells | MeshWorker::assemble_boundary_faces |
            (is_periodic ? MeshWorker::assemble_nothing :
                           MeshWorker::assemble_own_interior_faces_both |
                             MeshWorker::assemble_ghost_faces_both),
          boundary_worker,
          is_periodic ? decltype(std::function(face_worker))() :
                        std::function(face_worker),
          /*queue_length=*/1,
          /*chunk_size=*/1);
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::assemble_cell(CopyData &copy)
    {
      const unsigned int   direction = copy.direction;
      const Spectrum      &spectrum  = copy.medium->along(direction);
      const Tensor<1, dim> s =
        to_point<dim>(copy.medium->directions[direction].s);
      const FEValues<dim> &fe_v =
        scratch.on_cell(discretization.element(copy.cell), copy.cell);
      const unsigned int n = fe_v.dofs_per_cell, cell = copy.step.cell();
      const double       unit = discretization.length_unit;
      copy.mass.reinit(n, n);
      copy.streaming.reinit(n, n);
      copy.rhs.assign(column(n_parts(), 0), Vector<double>(n));

      const std::vector<Mode>  &modes   = spectrum.modes;
      const Distribution *const earlier = given->storage.earlier;
      for (const unsigned int q : fe_v.quadrature_point_indices())
        {
          const double dx = fe_v.JxW(q) / Utilities::fixed_power<dim>(unit);
          for (const unsigned int i : fe_v.dof_indices())
            for (const unsigned int j : fe_v.dof_indices())
              {
                // (phi_i, phi_j) and -(s.grad phi_i, phi_j)
                copy.mass(i, j) +=
                  fe_v.shape_value(i, q) * fe_v.shape_value(j, q) * dx;
                copy.streaming(i, j) -= unit * (s * fe_v.shape_grad(i, q)) *
                                        fe_v.shape_value(j, q) * dx;
              }

          for (unsigned int part = 0; part < n_parts(); ++part)
            {
              const double *const own_theta =
                &theta[part][discretization.first_dof[cell]];
              double s_grad_theta = 0;
              for (const unsigned int i : fe_v.dof_indices())
                s_grad_theta += unit * (s * fe_v.shape_grad(i, q)) *
                                (own_theta[i] - own_theta[0]);

              std::vector<double> source(modes.size(), -s_grad_theta);
              for (unsigned int kind = 0; kind < Medium::n_sources; ++kind)
                for (unsigned int d = 0; d < source_fields[part][kind].size();
                     ++d)
                  {
                    const double field =
                      value(source_fields[part][kind][d], cell, fe_v, q);
                    for (unsigned int m = 0; m < modes.size(); ++m)
                      source[m] += spectrum.emission[kind][m] *
                                   (kind == Medium::drift ?
                                      copy.medium->drift_axis(direction, m)[d] :
                                      1) *
                                   field;
                  }

              for (unsigned int m = 0; m < modes.size(); ++m)
                {
                  for (unsigned int j = 0; earlier != nullptr && j < n; ++j)
                    source[m] +=
                      part_of(given->rate, part) / modes[m].velocity *
                      fe_v.shape_value(j, q) *
                      earlier->values[direction][earlier->first[cell] +
                                                 j * modes.size() + m];
                  for (const unsigned int i : fe_v.dof_indices())
                    copy.rhs[column(part, m)](i) +=
                      fe_v.shape_value(i, q) * source[m] * dx;
                }
            }
        }
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::assemble_face(const std::uint32_t      route,
                                        const FEValuesBase<dim> &values,
                                        const Matrix            &upwind,
                                        CopyData                &copy) const
    {
      const Tensor<1, dim> s =
        to_point<dim>(copy.medium->directions[copy.direction].s);
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          {
            const double dS = values.JxW(q) / Utilities::fixed_power<dim - 1>(
                                                discretization.length_unit);
            const double flux =
              values.shape_value(i, q) * (s * values.normal_vector(q)) * dS;
            if ((route & Route::outflow) != 0)
              for (const unsigned int j : values.dof_indices())
                copy.streaming(i, j) += flux * values.shape_value(j, q);
            else if ((route & Route::inflow) != 0)
              for (unsigned int m = 0; m < copy.rhs.size(); ++m)
                copy.rhs[m](i) -= flux * upwind(q, m);
          }
    }

    // On simplices, and on quadrilaterals that are not ordered consistently,
    // the two sides list the points of a face in different orders.
    template <int dim>
    Matrix
    MeshWorkerSweep<dim>::inflow_from_neighbor(
      const FEValuesBase<dim> &here,
      const unsigned int       cell,
      const FEValuesBase<dim> &there,
      const unsigned int       neighbor) const
    {
      const std::vector<unsigned int> same =
        match_points(points_of(here), points_of(there));
      Matrix upwind(same.size(), g.size());
      for (const unsigned int q : here.quadrature_point_indices())
        for (unsigned int part = 0; part < n_parts(); ++part)
          {
            const double jump = value(theta[part], neighbor, there, same[q]) -
                                value(theta[part], cell, here, q);
            for (unsigned int c = column(part, 0); c < column(part + 1, 0); ++c)
              upwind(q, c) = value(g[c], neighbor, there, same[q]) + jump;
          }
      return upwind;
    }

    template <int dim>
    Matrix
    MeshWorkerSweep<dim>::stored_inflow(const FEValuesBase<dim> &here,
                                        const SweepOrder::Step  &step,
                                        const unsigned int       local) const
    {
      if ((step.route(local) & Route::inflow) == 0)
        return {};
      const unsigned int face = grid.cells[step.cell()].face[local],
                         side = grid.cells[step.cell()].side[local];
      const std::vector<unsigned int> same =
        match_points(points_of(here), grid.positions(face, side));
      Matrix upwind(same.size(), g.size());
      for (const unsigned int q : here.quadrature_point_indices())
        for (unsigned int part = 0; part < n_parts(); ++part)
          for (unsigned int m = 0; m < phase_space.media.width; ++m)
            upwind(q, column(part, m)) =
              given->parts[part].face_fluxes(
                step.route(local) >> Route::index_shift, same[q])[m] +
              (side == 0 ? 1 : -1) *
                given->parts[part].theta_on_faces.jump(face, same[q]);
      return upwind;
    }

    template <int dim>
    unsigned int
    MeshWorkerSweep<dim>::local_face(const unsigned int       cell,
                                     const FEValuesBase<dim> &values) const
    {
      std::vector<Vector3> centres;
      for (unsigned int local = 0; local < grid.cells[cell].face.size();
           ++local)
        centres.push_back(centre(grid.positions(grid.cells[cell].face[local],
                                                grid.cells[cell].side[local])));
      return match_points({centre(points_of(values))}, centres)[0];
    }

    template <int dim>
    FEInterfaceValues<dim> &
    MeshWorkerSweep<dim>::interface_values(const Iterator &cell)
    {
      const Element<dim> &element = discretization.element(cell);
      return on_interfaces
        .try_emplace(&element,
                     element.mapping,
                     *element.fe,
                     element.face_quadrature,
                     update_values | update_quadrature_points |
                       update_JxW_values | update_normal_vectors)
        .first->second;
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::solve_cell(const CopyData &copy)
    {
      const unsigned int n = copy.mass.m();
      Vector<double>     rhs(n_parts() * n), solution(rhs.size());
      for (unsigned int m = 0; m < copy.medium->modes.size(); ++m)
        {
          FullMatrix<double> matrix(rhs.size());
          for_each_term(
            copy.medium->along(copy.direction).extinction_at(given->rate, m),
            n_parts(),
            [&](const unsigned int to,
                const unsigned int from,
                const double       factor) {
              matrix.add(copy.mass, factor, to * n, from * n);
            });
          for (unsigned int part = 0; part < n_parts(); ++part)
            {
              matrix.add(copy.streaming, 1., part * n, part * n);
              std::copy_n(copy.rhs[column(part, m)].begin(), n, &rhs(part * n));
            }

          matrix.gauss_jordan();
          matrix.vmult(solution, rhs);
          for (unsigned int part = 0; part < n_parts(); ++part)
            std::copy_n(
              &solution(part * n),
              n,
              &g[column(part, m)][discretization.first_dof[copy.step.cell()]]);
        }
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::keep_solution(const CopyData &copy) const
    {
      const unsigned int direction              = copy.direction;
      const auto &[earlier, kept, base, shares] = given->storage;
      if (kept == nullptr)
        return;

      std::size_t place = kept->first[copy.step.cell()];
      for (unsigned int i = 0; i < copy.mass.m(); ++i)
        for (unsigned int m = 0; m < copy.medium->modes.size(); ++m, ++place)
          {
            double sum = base != nullptr ? base->values[direction][place] : 0;
            for (unsigned int part = 0; part < n_parts(); ++part)
              sum += shares[part] *
                     g[column(part, m)]
                      [discretization.first_dof[copy.step.cell()] + i];
            kept->values[direction][place] = sum;
          }
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::store_outflow(const CopyData &copy)
    {
      const unsigned int cell = copy.step.cell();
      for (unsigned int local = 0; local < grid.cells[cell].face.size();
           ++local)
        if (const std::uint32_t route = copy.step.route(local);
            (route & Route::outflow) != 0 && (route & Route::stored) != 0)
          {
            const unsigned int face = grid.cells[cell].face[local],
                               side = grid.cells[cell].side[local];
            const FEFaceValues<dim> &values =
              scratch.on_face(discretization.element(copy.cell),
                              copy.cell,
                              grid.faces[face].face_no[side],
                              grid.faces[face].subface[side]);
            const std::vector<unsigned int> same =
              match_points(points_of(values), grid.positions(face, side));
            for (const unsigned int q : values.quadrature_point_indices())
              for (unsigned int part = 0; part < n_parts(); ++part)
                for (unsigned int m = 0; m < copy.medium->modes.size(); ++m)
                  given->parts[part].face_fluxes(route >> Route::index_shift,
                                                 same[q])[m] =
                    value(g[column(part, m)], cell, values, q);
          }
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::add_moments(const CopyData &copy)
    {
      const Direction  &direction = copy.medium->directions[copy.direction];
      const std::size_t first     = discretization.first_dof[copy.step.cell()];
      const std::size_t first_mode =
        grid.cells[copy.step.cell()].region * phase_space.media.width;
      for (unsigned int part = 0; part < n_parts(); ++part)
        for (unsigned int m = 0; m < copy.medium->modes.size(); ++m)
          for (unsigned int i = 0; i < copy.mass.m(); ++i)
            {
              double integral = 0; // w (phi_i, g)
              for (unsigned int j = 0; j < copy.mass.m(); ++j)
                integral += direction.weight * copy.mass(i, j) *
                            g[column(part, m)][first + j];

              for (unsigned int d = 0; d < dim; ++d)
                results[part].mode_currents[first_mode + m][d] +=
                  copy.medium->along(copy.direction).flux_weights[m] *
                  direction.s[d] * integral;
              for (std::size_t a = 0; a < moments->size(); ++a)
                {
                  const auto &[weight, directional] = (*moments)[a];
                  for (unsigned int d = 0; d < (directional ? dim : 1); ++d)
                    results[part].moments[a][d * grid.n_dofs + first + i] +=
                      weight(*copy.medium, copy.direction, m) *
                      (directional ? direction.s[d] : 1) * integral;
                }
            }
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::start(const SweepSources        &sources,
                                const std::vector<Moment> &wanted)
    {
      given   = &sources;
      moments = &wanted;
      theta.clear();
      source_fields.assign(n_parts(), {});
      for (const SweepPart &part : sources.parts)
        {
          for (unsigned int kind = 0; kind < Medium::n_sources; ++kind)
            for (unsigned int d = 0; part.fields[kind] != nullptr &&
                                     d < (kind == Medium::drift ? dim : 1);
                 ++d)
              source_fields[theta.size()][kind].push_back(
                grid.to_nodal(part.fields[kind] + d * grid.n_dofs));
          theta.push_back(grid.to_nodal(part.theta));
        }
      g.assign(column(n_parts(), 0), Field(grid.n_dofs));
      results.assign(n_parts(), {phase_space, wanted});
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::sweep_stage(const std::size_t stage)
    {
      for (const Stage::Piece &piece : order.stages[stage].pieces)
        sweep(piece);
    }

    template <int dim>
    SweepResult
    MeshWorkerSweep<dim>::finish(const unsigned int part,
                                 const std::vector<Moment> & /*moments*/)
    {
      for (Field &moment : results[part].moments)
        for (auto first = moment.begin(); first != moment.end();
             first += grid.n_dofs)
          std::copy_n(grid.from_integrals({first, first + grid.n_dofs}).begin(),
                      grid.n_dofs,
                      first);
      return std::move(results[part]);
    }
  } // namespace

  std::unique_ptr<Sweep>
  make_meshworker_sweep(const PhaseSpace         &phase_space,
                        const DiscretizationBase &discretization)
  {
    if (discretization.dimension == 2)
      return std::make_unique<MeshWorkerSweep<2>>(
        phase_space, dynamic_cast<const Discretization<2> &>(discretization));
    return std::make_unique<MeshWorkerSweep<3>>(
      phase_space, dynamic_cast<const Discretization<3> &>(discretization));
  }
} // namespace PhononGSIS::detail
