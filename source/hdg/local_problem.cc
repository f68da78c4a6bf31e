// In an orthonormal basis the HDG gradient needs no solve. From
//
//   (psi, g_d) = -(d psi / dx_d, w) + <psi n_d, trace>
//
// it is one matrix G_d acting on z = (w, trace). The cell equation tests the
// flux with minus the transpose of that matrix, and so does the face equation.
// With J z = w - trace at the face points, and E z = w, the whole local matrix
// is
//
//   G_d^T (diffusion_de G_e - convection_d E) + J^T stabilization dS J
//     + E^T (reaction E + gradient_reaction_e G_e).

#include "hdg/local_problem.h"
#include "hdg/wall_matrices.h"

namespace PhononGSIS::detail
{
  namespace
  {
    class LocalAssembler
    {
    public:
      LocalAssembler(const ConservationLaw &law,
                     const Grid            &grid,
                     const CellOperators   &ops)
        : law(law)
        , grid(grid)
        , ops(ops)
        , n(ops.n_dofs)
        , n_trace(grid.trace_basis.cols())
        , n_scalar(n + ops.n_faces * n_trace)
        , matrix(Matrix::Zero(law.n_components * n_scalar,
                              law.n_components * n_scalar))
      {}

      Matrix
      assemble()
      {
        const Matrix        values = Matrix::Identity(n, n_scalar);
        std::vector<Matrix> gradients;
        for (unsigned int d = 0; d < grid.dimension; ++d)
          gradients.push_back(gradient(d));

        add(law.reaction, values, values);
        for (unsigned int d = 0; d < grid.dimension; ++d)
          {
            add(law.convection[d], gradients[d], values, -1);
            add(law.gradient_reaction[d], values, gradients[d]);
            for (unsigned int e = 0; e < grid.dimension; ++e)
              add(law.diffusion[d][e], gradients[d], gradients[e]);
          }
        for (unsigned int face = 0; face < ops.n_faces; ++face)
          add_stabilization(face);
        return std::move(matrix);
      }

    private:
      Matrix
      gradient(const unsigned int d) const
      {
        Matrix result(n, n_scalar);
        result.leftCols(n) =
          -ops.derivative(d).transpose(); // -(d psi / dx_d, w)
        for (unsigned int face = 0; face < ops.n_faces; ++face)
          {
            std::vector<double> normal_dS(ops.n_face_points);
            for (unsigned int k = 0; k < ops.n_face_points; ++k)
              normal_dS[k] = ops.area_normal(face, k)[d];
            result.middleCols(n + face * n_trace, n_trace) = weighted_products(
              ops.trace(face), normal_dS, grid.trace_basis); // <psi n_d, trace>
          }
        return result;
      }

      void
      add_stabilization(const unsigned int face)
      {
        Matrix jump      = Matrix::Zero(ops.n_face_points, n_scalar);
        jump.leftCols(n) = ops.trace(face);
        jump.middleCols(n + face * n_trace, n_trace) = -grid.trace_basis;

        Vector3             normal;
        std::vector<double> dS(ops.n_face_points);
        for (unsigned int k = 0; k < ops.n_face_points; ++k)
          {
            normal += ops.area_normal(face, k);
            dS[k] = norm(ops.area_normal(face, k));
          }
        add(law.stabilization(normalized(normal)),
            jump,
            as_vector(dS).asDiagonal() * jump);
      }

      /** Where entry @p i of one component's z stands among all unknowns. */
      std::size_t
      place(const unsigned int component, const unsigned int i) const
      {
        if (i < n)
          return component * n + i;
        return law.n_components * (n + (i - n) / n_trace * n_trace) +
               component * n_trace + (i - n) % n_trace;
      }

      /**
       * Add test^T trial between each two components, times their coefficient.
       */
      void
      add(const Matrix &coefficients,
          const Matrix &test,
          const Matrix &trial,
          const double  sign = 1)
      {
        Matrix                   term;
        std::vector<std::size_t> columns(n_scalar);
        for (unsigned int a = 0; a < law.n_components; ++a)
          for (unsigned int b = 0; b < law.n_components; ++b)
            if (const double factor = sign * coefficients(a, b); factor != 0)
              {
                if (term.rows() == 0)
                  term = test.transpose() * trial;
                for (unsigned int j = 0; j < n_scalar; ++j)
                  columns[j] = place(b, j);
                for (unsigned int i = 0; i < n_scalar; ++i)
                  {
                    double *const row = matrix.row(place(a, i)).data();
                    for (unsigned int j = 0; j < n_scalar; ++j)
                      row[columns[j]] += factor * term(i, j);
                  }
              }
      }

      const ConservationLaw &law;
      const Grid            &grid;
      const CellOperators   &ops;
      const unsigned int     n, n_trace, n_scalar;
      Matrix                 matrix;
    };

    /**
 * Give a face a trace of the cell's own, and make its numerical flux an
 * unknown. Both are put in after the first @p n_cell unknowns, and the face's
 * rows and columns, from @p first, are left to the shared trace.
 */
    Matrix
    with_own_trace(const Matrix       &given,
                   const Eigen::Index  n_cell,
                   Eigen::Index        first,
                   const WallMatrices &wall)
    {
      const Eigen::Index n = wall.mass.rows(), trace = n_cell,
                         flux = n_cell + n;
      std::vector<Eigen::Index> places(given.rows());
      for (Eigen::Index i = 0; i < given.rows(); ++i)
        places[i] = i < n_cell                  ? i :
                    i >= first && i < first + n ? trace + i - first :
                                                  i + 2 * n;
      first += 2 * n;

      Matrix all = Matrix::Zero(given.rows() + 2 * n, given.rows() + 2 * n);
      for (Eigen::Index i = 0; i < given.rows(); ++i)
        for (Eigen::Index j = 0; j < given.rows(); ++j)
          all(places[i], places[j]) = given(i, j);

      // The face's former rows are minus the flux. The wall law follows them.
      all.block(trace, flux, n, n) = wall.mass;
      all.block(flux, trace, n, n) = wall.trace_term;
      all.block(flux, flux, n, n)  = -wall.flux_term;
      all.block(flux, first, n, n) = -wall.shared_term;

      // A component of the shared trace that nothing depends on still needs a
      // row.
      for (Eigen::Index i = 0; i < n; ++i)
        if (wall.shared_term(i, i) != 0)
          all.block(first + i, flux, 1, n) = -wall.mass.row(i);
        else
          all.block(first + i, first, 1, n) = wall.mass.row(i);
      return all;
    }
  } // namespace

  LocalProblem::LocalProblem(const ConservationLaw &law,
                             const Grid            &grid,
                             const unsigned int     cell)
  {
    const CellOperators &ops     = grid.operators_of(cell);
    Matrix               all     = LocalAssembler(law, grid, ops).assemble();
    std::size_t          n_cell  = law.n_components * ops.n_dofs;
    const std::size_t    n_faces = all.rows() - n_cell,
                      block_size = n_faces / ops.n_faces;
    for (unsigned int f = 0; f < ops.n_faces; ++f)
      if (const Grid::FaceSide place{grid.cells[cell].face[f],
                                     grid.cells[cell].side[f]};
          grid.faces[place.face].is_diffuse)
        {
          const WallMatrices wall(law, grid, place.face, place.side);
          all = with_own_trace(all, n_cell, n_cell + f * block_size, wall);
          n_cell += 2 * block_size;
          diffuse_sides.push_back({place, wall.source_term});
        }

    cell_inverse   = inverse(all.topLeftCorner(n_cell, n_cell));
    trace_response = cell_inverse * all.topRightCorner(n_cell, n_faces);
    flux           = all.bottomLeftCorner(n_faces, n_cell);
    condensed = all.bottomRightCorner(n_faces, n_faces) - flux * trace_response;
  }
} // namespace PhononGSIS::detail
