// The sweep as deal.II's step-12 would write it.
//
// For a direction s and a mode with the free path l, find g = f - theta on each
// cell, so that for all shape functions phi
//
//   (phi, g) / l - (s.grad phi, g) + <phi, s.n g>_outflow
//     = (phi, source - s.grad theta)
//       - <phi, s.n (g_upwind + theta_upwind - theta)>_inflow.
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
        Iterator                    cell;
        SweepOrder::Step            step;
        const Medium               *medium;
        FullMatrix<double>          mass, streaming;
        std::vector<Vector<double>> rhs;
      };

      void
      start(const SweepSources        &sources,
            const std::vector<Moment> &moments,
            FaceValues                 face_fluxes) override;

      void
      sweep_stage(std::size_t stage) override;

      SweepResult
      finish(const std::vector<Moment> &moments) override;

      void
      sweep(const Stage::Piece &piece);

      void
      assemble_cell(const Tensor<1, dim> &s, CopyData &copy);

      /** @p upwind holds f_upwind - theta by quadrature point and mode. */
      void
      assemble_face(const Tensor<1, dim>    &s,
                    std::uint32_t            route,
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
      add_moments(const Direction &direction, const CopyData &copy);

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
      Field                                             theta;
      std::array<std::vector<Field>, Medium::n_sources> source_fields;
      const FaceTemperatures    *theta_on_faces = nullptr;
      const std::vector<Moment> *moments        = nullptr;
      FaceValues                 face_fluxes    = {};

      /** For each mode: g in the present direction. */
      std::vector<Field> g;

      /** The moments' integrals against the shape functions. */
      std::optional<SweepResult> result;
    };

    template <int dim>
    void
    MeshWorkerSweep<dim>::sweep(const Stage::Piece &piece)
    {
      const Direction     &direction = phase_space.directions[piece.direction];
      const Tensor<1, dim> s         = to_point<dim>(direction.s);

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
              assemble_face(s,
                            copy.step.route(local),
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
        assemble_face(s,
                      route,
                      here,
                      (route & (Route::inflow | Route::stored)) ==
                          Route::inflow ?
                        inflow_from_neighbor(here, index, there, neighbor) :
                        stored_inflow(here, copy.step, local),
                      copy);
      };

      const auto cell_worker =
        [&](const Iterator &cell, ScratchData &scratch_data, CopyData &copy) {
          copy.cell   = cell;
          copy.step   = order.step(piece.direction, next_step++);
          copy.medium = &phase_space.medium_of(copy.step.cell());
          assemble_cell(s, copy);

          // mesh_loop leaves a hanging face to the fine cells, and takes a face
          // that the triangulation knows as periodic for an interior one. But
          // this cell needs all its faces now.
          for (const unsigned int f : cell->face_indices())
            if (cell->has_periodic_neighbor(f))
              boundary_worker(cell, f, scratch_data, copy);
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
        add_moments(direction, copy);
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
            MeshWorker::assemble_own_interior_faces_both |
            MeshWorker::assemble_ghost_faces_both,
          boundary_worker,
          face_worker,
          /*queue_length=*/1,
          /*chunk_size=*/1);
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::assemble_cell(const Tensor<1, dim> &s, CopyData &copy)
    {
      const FEValues<dim> &fe_v =
        scratch.on_cell(discretization.element(copy.cell), copy.cell);
      const unsigned int n = fe_v.dofs_per_cell, cell = copy.step.cell();
      const double       unit = discretization.length_unit;
      copy.mass.reinit(n, n);
      copy.streaming.reinit(n, n);
      copy.rhs.assign(copy.medium->modes.size(), Vector<double>(n));

      for (const unsigned int q : fe_v.quadrature_point_indices())
        {
          const double dx = fe_v.JxW(q) / Utilities::fixed_power<dim>(unit);
          double       s_grad_theta = 0;
          for (const unsigned int i : fe_v.dof_indices())
            {
              const double s_grad_phi = unit * (s * fe_v.shape_grad(i, q));
              s_grad_theta +=
                s_grad_phi * (theta[discretization.first_dof[cell] + i] -
                              theta[discretization.first_dof[cell]]);
              for (const unsigned int j : fe_v.dof_indices())
                {
                  copy.mass(i, j) += fe_v.shape_value(i, q) *
                                     fe_v.shape_value(j, q) *
                                     dx; // (phi_i, phi_j)
                  copy.streaming(i, j) -= s_grad_phi * fe_v.shape_value(j, q) *
                                          dx; // -(s.grad phi_i, phi_j)
                }
            }

          std::vector<double> source(copy.rhs.size(), -s_grad_theta);
          for (unsigned int kind = 0; kind < Medium::n_sources; ++kind)
            for (unsigned int d = 0; d < source_fields[kind].size(); ++d)
              as_vector(source.data(), source.size()) +=
                (kind == Medium::drift ? s[d] : 1) *
                value(source_fields[kind][d], cell, fe_v, q) *
                as_vector(copy.medium->emission[kind]);
          for (unsigned int m = 0; m < source.size(); ++m)
            for (const unsigned int i : fe_v.dof_indices())
              copy.rhs[m](i) += fe_v.shape_value(i, q) * source[m] * dx;
        }
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::assemble_face(const Tensor<1, dim>    &s,
                                        const std::uint32_t      route,
                                        const FEValuesBase<dim> &values,
                                        const Matrix            &upwind,
                                        CopyData                &copy) const
    {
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
      Matrix upwind(same.size(), phase_space.media.width);
      for (const unsigned int q : here.quadrature_point_indices())
        {
          const double jump = value(theta, neighbor, there, same[q]) -
                              value(theta, cell, here, q);
          for (unsigned int m = 0; m < upwind.cols(); ++m)
            upwind(q, m) = value(g[m], neighbor, there, same[q]) + jump;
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
      Matrix upwind(same.size(), phase_space.media.width);
      for (const unsigned int q : here.quadrature_point_indices())
        for (unsigned int m = 0; m < upwind.cols(); ++m)
          upwind(q, m) =
            face_fluxes(step.route(local) >> Route::index_shift, same[q])[m] +
            (side == 0 ? 1 : -1) * theta_on_faces->jump(face, same[q]);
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
      Vector<double> solution(copy.mass.m());
      for (unsigned int m = 0; m < copy.rhs.size(); ++m)
        {
          FullMatrix<double> matrix = copy.streaming;
          matrix.add(copy.medium->extinction[m], copy.mass);
          matrix.gauss_jordan();
          matrix.vmult(solution, copy.rhs[m]);
          std::copy(solution.begin(),
                    solution.end(),
                    &g[m][discretization.first_dof[copy.step.cell()]]);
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
              for (unsigned int m = 0; m < copy.rhs.size(); ++m)
                face_fluxes(route >> Route::index_shift, same[q])[m] =
                  value(g[m], cell, values, q);
          }
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::add_moments(const Direction &direction,
                                      const CopyData  &copy)
    {
      const std::size_t first = discretization.first_dof[copy.step.cell()];
      const std::size_t first_mode =
        grid.cells[copy.step.cell()].region * phase_space.media.width;
      for (unsigned int m = 0; m < copy.rhs.size(); ++m)
        for (unsigned int i = 0; i < copy.mass.m(); ++i)
          {
            double integral = 0; // w (phi_i, g)
            for (unsigned int j = 0; j < copy.mass.m(); ++j)
              integral += direction.weight * copy.mass(i, j) * g[m][first + j];

            for (unsigned int d = 0; d < dim; ++d)
              result->mode_currents[first_mode + m][d] +=
                direction.s[d] * integral;
            for (std::size_t a = 0; a < moments->size(); ++a)
              {
                const auto &[weights, directional] = (*moments)[a];
                for (unsigned int d = 0; d < (directional ? dim : 1); ++d)
                  result->moments[a][d * grid.n_dofs + first + i] +=
                    weights[first_mode + m] *
                    (directional ? direction.s[d] : 1) * integral;
              }
          }
    }

    template <int dim>
    void
    MeshWorkerSweep<dim>::start(const SweepSources        &sources,
                                const std::vector<Moment> &wanted,
                                const FaceValues           fluxes)
    {
      theta = grid.to_nodal(sources.theta);
      for (unsigned int kind = 0; kind < Medium::n_sources; ++kind)
        {
          source_fields[kind].clear();
          for (unsigned int d = 0; sources.fields[kind] != nullptr &&
                                   d < (kind == Medium::drift ? dim : 1);
               ++d)
            source_fields[kind].push_back(
              grid.to_nodal(sources.fields[kind] + d * grid.n_dofs));
        }
      theta_on_faces = &sources.theta_on_faces;
      moments        = &wanted;
      face_fluxes    = fluxes;
      g.assign(phase_space.media.width, Field(grid.n_dofs));
      result.emplace(phase_space, wanted);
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
    MeshWorkerSweep<dim>::finish(const std::vector<Moment> & /*moments*/)
    {
      for (Field &moment : result->moments)
        for (auto first = moment.begin(); first != moment.end();
             first += grid.n_dofs)
          std::copy_n(grid.from_integrals({first, first + grid.n_dofs}).begin(),
                      grid.n_dofs,
                      first);
      return std::move(*result);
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
