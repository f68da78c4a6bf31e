#pragma once

#include "transport/kernel/elimination.h"
#include "transport/kernel/tabulated_faces.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
 * The upwind operator of any quadrilateral or hexahedron, as a dense matrix
 * that is eliminated for each shift; see CellSolver.
 */
  template <int dim, int n, int n_points, typename Real>
  class DenseCell : public TabulatedFaces<dim, n, 2 * dim, n_points, Real>
  {
  public:
    static constexpr int batch = most_packs_at_once;

    using TabulatedFaces<dim, n, 2 * dim, n_points, Real>::TabulatedFaces;

    PHONON_GSIS_INLINE void
    assemble()
    {
      const Cell &cell = this->cell;
      Real        mapped[dim];
      for (int e = 0; e < dim; ++e)
        mapped[e] = dot<dim>(this->s, &cell.axes[0][e], 3);

      for (int j = 0; j < n; j += width)
        {
#pragma GCC unroll 16
          for (int i = 0; i < n; ++i)
            {
              Pack sum = {};
              for (int e = 0; e < dim; ++e)
                sum += mapped[e] * from_table(cell.table + (e * n + i) * n + j);
              entries(i, j) = sum; // (psi_i, s.grad psi_j)
            }
          for (unsigned int left = this->inflow_faces; left != 0;
               left &= left - 1)
            add_face(__builtin_ctz(left), j);
        }
    }

    PHONON_GSIS_INLINE void
    to_basis(int /*count*/, Pack * /*x*/) const
    {}

    PHONON_GSIS_INLINE void
    from_basis(int /*count*/, Pack * /*x*/) const
    {}

    template <typename Number>
    PHONON_GSIS_INLINE void
    solve(const int count, const Number *shifts, Number *x) const
    {
      auto *const uppers =
        reinterpret_cast<UpperRows<n, Number> *>(this->job.factors);
      eliminate<n, padded>(matrix[0], count, shifts, x, uppers);
      for (int p = 0; p < count; ++p)
        {
          forget_memory();
          substitute_back(uppers[p], x + p * n);
        }
    }

  protected:
    /** With one direction, the lanes are free for as many columns of the matrix. */
    static constexpr int width  = sizeof(Pack) / sizeof(Real),
                         padded = (n + width - 1) / width * width;

    PHONON_GSIS_INLINE Pack &
    entries(const int i, const int j)
    {
      return *reinterpret_cast<Pack *>(&matrix[i][j]);
    }

    /** A Hessenberg reduction takes four rows at a time. */
    alignas(Pack) Real matrix[(n + 3) / 4 * 4][padded];

  private:
    static PHONON_GSIS_INLINE Pack
    from_table(const double *entry)
    {
      return width > 1 ? load(entry) : broadcast(*entry);
    }

    PHONON_GSIS_INLINE void
    add_face(const int face, const int j)
    {
      const double *const psi = this->traces(face);
      Pack                lifts[n_points];
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        lifts[k] = this->cell.trace_factor * this->weights[face][k] *
                   from_table(psi + k * n + j);
#pragma GCC unroll 4
      for (int i = 0; i < n; ++i)
        entries(i, j) +=
          dot<n_points>(lifts, psi + i, n); // <psi_i |s.n|, psi_j>
    }
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
