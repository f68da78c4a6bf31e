#pragma once

#include "transport/kernel/complex_pack.h"

// Gaussian elimination for (A + shift I) x = b, with another shift and
// right-hand side in each lane. The symmetric part of an upwind matrix A is
// positive semidefinite, and the shift's real part is not negative, so no
// pivoting is needed and all lanes take the same path.
//
// Each row stays in registers while the finished rows above are subtracted from
// it. Finished rows have a unit diagonal, which is not stored, and end with
// their right-hand side.
namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{

  /** The finished rows of one system. A @p Number is a Pack or a ComplexPack. */
  template <int n, typename Number = Pack>
  struct UpperRows
  {
    PHONON_GSIS_INLINE Number &
    operator()(const int i, const int j)
    {
      return entries[i * n - i * (i + 1) / 2 + j - 1];
    }

    Number entries[n * (n + 1) / 2];
  };

  /** @p Entry is double for a matrix that all lanes share, and else Pack. */
  template <int n, typename Entry, typename Number>
  PHONON_GSIS_INLINE void
  eliminate_row(const int             i,
                const Entry          *a,
                const Number          shift,
                const Number          b,
                UpperRows<n, Number> &upper)
  {
    Number row[n + 1];
    PHONON_GSIS_UNROLL
    for (int j = 0; j < n; ++j)
      assign(row[j], a[j]);
    row[n] = b;

    PHONON_GSIS_UNROLL
    for (int k = 0; k < n; ++k)
      if (k < i)
        {
          PHONON_GSIS_UNROLL
          for (int j = k + 1; j <= n; ++j)
            row[j] -= row[k] * upper(k, j);
        }
      else
        {
          const Number inverse_pivot = 1 / (row[k] + shift);
          PHONON_GSIS_UNROLL
          for (int j = k + 1; j <= n; ++j)
            upper(k, j) = row[j] * inverse_pivot;
          return;
        }
  }

  /**
   * Eliminate @p count systems with the matrix @p a, whose rows are @p stride
   * apart. They take turns row by row: while one waits for its division, the
   * others run. 
   */
  template <int n, int stride, typename Entry, typename Number>
  PHONON_GSIS_INLINE void
  eliminate(const Entry          *a,
            const int             count,
            const Number         *shifts,
            const Number         *right_hand_sides,
            UpperRows<n, Number> *uppers)
  {
    const auto do_row = [&](const int i) PHONON_GSIS_LAMBDA {

#pragma GCC unroll 1
      for (int p = 0; p < count; ++p)
        {
          forget_memory();
          eliminate_row<n>(i,
                           a + i * stride,
                           shifts[p],
                           right_hand_sides[p * n + i],
                           uppers[p]);
        }
    };
    if constexpr (n * sizeof(Number) <= 16 * sizeof(Pack))
      {
        PHONON_GSIS_UNROLL
        for (int i = 0; i < n; ++i)
          do_row(i);
      }
    else
      for (int i = 0; i < n; ++i)
        do_row(i);
  }

  template <int n, typename Number>
  PHONON_GSIS_INLINE void
  substitute_back(UpperRows<n, Number> &upper, Number *x)
  {
    Number solution[n];
    PHONON_GSIS_UNROLL
    for (int i = 0; i < n; ++i)
      solution[i] = upper(i, n);
    PHONON_GSIS_UNROLL
    for (int j = n - 1; j >= 0; --j)
      {
        x[j] = solution[j];
        PHONON_GSIS_UNROLL
        for (int i = j - 1; i >= 0; --i)
          solution[i] -= upper(i, j) * solution[j];
      }
  }

  /** x <- (A + shift I)^-1 x for a matrix that fits the registers, with the entries @p entry(i, j). */
  template <int n, typename Entry, typename Number>
  PHONON_GSIS_INLINE void
  solve_small(const Entry &entry, const Number shift, Number *x)
  {
    UpperRows<n, Number> upper;
    PHONON_GSIS_UNROLL
    for (int i = 0; i < n; ++i)
      {
        Pack row[n];
        PHONON_GSIS_UNROLL
        for (int j = 0; j < n; ++j)
          row[j] = broadcast(entry(i, j));
        eliminate_row<n>(i, row, shift, x[i], upper);
      }
    substitute_back(upper, x);
  }
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
