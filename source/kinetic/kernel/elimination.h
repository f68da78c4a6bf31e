#pragma once

#include "kinetic/kernel/pack.h"

// Gaussian elimination for (A + shift I) x = b, with another shift and
// right-hand side in each lane. The symmetric part of an upwind matrix A is
// positive semidefinite, so no pivoting is needed and all lanes take the same
// path.
//
// Each row stays in registers while the finished rows above are subtracted from
// it. Finished rows have a unit diagonal and end with their right-hand side.
namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  template <int n>
  PHONON_GSIS_INLINE void
  eliminate_row(const int     i,
                const double *a,
                const Pack    shift,
                const Pack    b,
                Pack (*upper)[n + 1])
  {
    Pack row[n + 1];
    PHONON_GSIS_UNROLL
    for (int j = 0; j < n; ++j)
      row[j] = broadcast(a[j]);
    row[n] = b;

    PHONON_GSIS_UNROLL
    for (int k = 0; k < n; ++k)
      if (k < i)
        {
          PHONON_GSIS_UNROLL
          for (int j = k + 1; j <= n; ++j)
            row[j] -= row[k] * upper[k][j];
        }
      else
        {
          const Pack inverse_pivot = 1 / (row[k] + shift);
          PHONON_GSIS_UNROLL
          for (int j = k + 1; j <= n; ++j)
            upper[k][j] = row[j] * inverse_pivot;
          return;
        }
  }

  /** The same for rows too long for the registers, with loops left rolled. */
  template <int n>
  void
  eliminate_long_row(const int     i,
                     const double *a,
                     const Pack    shift,
                     const Pack    b,
                     Pack (*upper)[n + 1])
  {
    Pack row[n + 1];
    for (int j = 0; j < n; ++j)
      row[j] = broadcast(a[j]);
    row[n] = b;
    for (int k = 0; k < i; ++k)
      for (int j = k + 1; j <= n; ++j)
        row[j] -= row[k] * upper[k][j];
    const Pack inverse_pivot = 1 / (row[i] + shift);
    for (int j = i + 1; j <= n; ++j)
      upper[i][j] = row[j] * inverse_pivot;
  }

  /** On entry @p x is b. The rows of @p a are @p stride apart. */
  template <int n, int stride>
  PHONON_GSIS_INLINE void
  solve_shifted(const double *a,
                const Pack    shift,
                Pack         *x,
                Pack (*upper)[n + 1])
  {
    if constexpr (n <= 16)
      {
        PHONON_GSIS_UNROLL
        for (int i = 0; i < n; ++i)
          eliminate_row<n>(i, a + i * stride, shift, x[i], upper);
      }
    else if constexpr (n <= 27)
      for (int i = 0; i < n; ++i)
        eliminate_row<n>(i, a + i * stride, shift, x[i], upper);
    else
      for (int i = 0; i < n; ++i)
        eliminate_long_row<n>(i, a + i * stride, shift, x[i], upper);

    if constexpr (n <= 27)
      {
        PHONON_GSIS_UNROLL
        for (int i = n - 1; i >= 0; --i)
          {
            x[i] = upper[i][n];
            PHONON_GSIS_UNROLL
            for (int j = n - 1; j > i; --j)
              x[i] -= upper[i][j] * x[j];
          }
      }
    else
      for (int i = n - 1; i >= 0; --i)
        {
          x[i] = upper[i][n];
          for (int j = n - 1; j > i; --j)
            x[i] -= upper[i][j] * x[j];
        }
  }
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
