#pragma once

#include "transport/kernel/dense_cell.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
 * A large DenseCell, for one direction. All modes have the same A, so
 * Householder's reflections bring it once to lower Hessenberg form, in which a
 * solve with any shift costs n^2 operations and not n^3 (Laub, IEEE Trans.
 * Autom. Control 26, 407 (1981)). They keep its symmetric part positive
 * semidefinite, so there is still no pivoting.
 */
  template <int dim, int n, int n_points>
  class HessenbergCell : public DenseCell<dim, n, n_points, double>
  {
    using Dense = DenseCell<dim, n, n_points, double>;

  public:
    using Dense::Dense;

    PHONON_GSIS_INLINE void
    assemble()
    {
      Dense::assemble();
      for (int i = n; i < rows; ++i)
        for (int j = 0; j < padded; j += lanes)
          entries(i, j) = Pack{};
      for (int k = 0; k < n - 2; ++k)
        {
          find_reflection(k);
          reflect_matrix(k);
        }
    }

    PHONON_GSIS_INLINE void
    to_basis(const int count, Pack *x) const
    {
      for (int k = 0; k < n - 2; ++k)
        reflect(k, count, x);
    }

    PHONON_GSIS_INLINE void
    from_basis(const int count, Pack *x) const
    {
      for (int k = n - 3; k >= 0; --k)
        reflect(k, count, x);
    }

    /**
 * Each column loses mu times the one before, which clears the entry above its
 * diagonal. The triangular system that is left is solved on the way.
 */
    template <typename Number>
    void
    solve(const int count, const Number *shifts, Number *x) const
    {
      // Up to the present row this holds the mu, and from there on the column.
      Number columns[Dense::batch * n];
      for (int p = 0; p < count; ++p)
        for (int i = 0; i < n; ++i)
          assign(columns[p * n + i], matrix[i][0]);

      for (int k = 0; k < n; ++k)
        for (int p = 0; p < count; ++p)
          {
            Number *const column = columns + p * n, *const b = x + p * n;
            const Number inverse_pivot = 1 / (column[k] + shifts[p]),
                         y = b[k] = b[k] * inverse_pivot,
                         mu       = column[k] =
                           (k + 1 < n ? matrix[k][k + 1] : 0) * inverse_pivot;
#pragma GCC unroll 4
            for (int i = k + 1; i < n; ++i)
              {
                Number next;
                assign(next, matrix[i][k + 1]);
                next -= mu * column[i];
                b[i] -= y * column[i];
                column[i] = next;
              }
          }

      for (int k = n - 2; k >= 0; --k)
        for (int p = 0; p < count; ++p)
          x[p * n + k] -= columns[p * n + k] * x[p * n + k + 1];
    }

  private:
    using Dense::entries;
    using Dense::matrix;
    using Dense::padded;

    static constexpr int rows = (n + 3) / 4 * 4;

    /** The v for which I - v v^T clears row @p k beyond column k + 1. */
    PHONON_GSIS_INLINE void
    find_reflection(const int k)
    {
      double *const v       = vectors[k];
      Pack          squares = {};
      for (int j = 0; j < length; j += lanes)
        {
          const Pack columns = lane_numbers() + double(j);
          const Pack row =
            j < padded ?
              ((columns > double(k)) & (columns < double(n)) ? entries(k, j) :
                                                               Pack{}) :
              Pack{};
          store(row, v + j);
          squares += row * row;
        }

      const double square = sum_of_lanes(squares), first = matrix[k][k + 1],
                   norm   = __builtin_copysign(__builtin_sqrt(square), first),
                   factor = square > 1e-200 ?
                              1 / __builtin_sqrt(square + first * norm) :
                              0;
      for (int j = 0; j < length; j += lanes)
        store(factor *
                (load(v + j) + (lane_numbers() + double(j) == double(k + 1) ?
                                  broadcast(norm) :
                                  Pack{})),
              v + j);
    }

    /** A -= u v^T + v w^T, with u = A v and w = A^T v - (v.u) v. */
    PHONON_GSIS_INLINE void
    reflect_matrix(const int k)
    {
      const double *const v = vectors[k];
      const int first_row = k / 4 * 4, first_column = (k + 1) / lanes * lanes;
      double    u[rows], vu                         = 0;
      Pack      w[padded / lanes] = {};
      for (int i = first_row; i < rows; i += 4)
        {
          Pack sums[4] = {};
          PHONON_GSIS_UNROLL
          for (int j = 0; j < padded; j += lanes)
            {
              PHONON_GSIS_UNROLL
              for (int r = 0; r < 4; ++r)
                {
                  w[j / lanes] += v[i + r] * entries(i + r, j);
                  if (j >= first_column)
                    sums[r] += entries(i + r, j) * load(v + j);
                }
            }
          PHONON_GSIS_UNROLL
          for (int r = 0; r < 4; ++r)
            vu += v[i + r] * (u[i + r] = sum_of_lanes(sums[r]));
        }

      PHONON_GSIS_UNROLL
      for (int j = 0; j < padded; j += lanes)
        w[j / lanes] -= vu * load(v + j);
      for (int i = first_row; i < rows; ++i)
        {
          const double u_i = u[i], v_i = v[i];
          PHONON_GSIS_UNROLL
          for (int j = 0; j < padded; j += lanes)
            entries(i, j) =
              entries(i, j) - u_i * load(v + j) - v_i * w[j / lanes];
        }
    }

    /** The vectors take turns, so that none waits for its own sum. */
    PHONON_GSIS_INLINE void
    reflect(const int k, const int count, Pack *x) const
    {
      const double *const v = vectors[k];
      for (int p = 0; p < count; ++p, x += n)
        {
          Pack sums[4] = {};
          int  i       = k + 1;
          for (; i + 4 <= n; i += 4)
            {
              PHONON_GSIS_UNROLL
              for (int r = 0; r < 4; ++r)
                sums[r] += v[i + r] * x[i + r];
            }
          for (; i < n; ++i)
            sums[0] += v[i] * x[i];

          const Pack sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
#pragma GCC unroll 4
          for (i = k + 1; i < n; ++i)
            x[i] -= v[i] * sum;
        }
    }

    static constexpr int length = (rows + lanes - 1) / lanes * lanes;

    alignas(Pack) double vectors[n - 2][length];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
