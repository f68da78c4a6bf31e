#pragma once

#include "transport/kernel/elimination.h"
#include "transport/kernel/kernel.h"

// The upwind problem on a triangle, in the basis of triangle_basis.h,
// where its matrix is block triangular.
namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /** How a direction crosses a triangle, given its inflow faces as bits. */
  struct Crossing
  {
    PHONON_GSIS_INLINE explicit Crossing(const unsigned int inflow_faces)
      : base(base_faces[inflow_faces])
      , enters_base((inflow_faces >> base & 1U) != 0)
    {}

    /** The face that comes @p turns after the base. */
    PHONON_GSIS_INLINE int
    face(const int turns) const
    {
      return base + turns < 3 ? base + turns : base + turns - 3;
    }

    static constexpr unsigned char base_faces[8] = {0, 0, 1, 2, 2, 1, 0, 0};

    /** The only face where it enters, or else the only one where it leaves. */
    const int  base;
    const bool enters_base;
  };

  template <int degree>
  struct Triangle
  {
    static constexpr int n_points = degree + 1;
    static constexpr int n        = n_points * (n_points + 1) / 2;

    /** Where the block of this many functions starts. The largest is first. */
    static constexpr PHONON_GSIS_INLINE int
    start(const int size)
    {
      return n - size * (size + 1) / 2;
    }

    /** The matrix entries before the rows of that block. */
    static constexpr int
    entries_before(const int size)
    {
      return size == n_points ?
               0 :
               entries_before(size + 1) + (size + 1) * (n - start(size + 1));
    }

    static constexpr int n_entries = entries_before(0);

    /** The place of an entry whose row is in the block of this size. */
    template <int size>
    static PHONON_GSIS_INLINE int
    place(const int row, const int column)
    {
      constexpr int first = start(size), before = entries_before(size);
      return before + (row - first) * (n - first) + column - first;
    }

    /**
     * x += the lift of a value at point @p k of a face, counted from the base.
     */
    static PHONON_GSIS_INLINE void
    lift(const TriangleTables &tables,
         const int             turns,
         const int             k,
         const Pack            value,
         Pack                 *x)
    {
      add_scaled<n>(value, tables.lifts + (turns * n_points + k) * n, x);
    }

    static PHONON_GSIS_INLINE Pack
    trace(const TriangleTables &tables,
          const int             turns,
          const int             k,
          const Pack           *x)
    {
      return dot<n>(x, tables.traces + (turns * n_points + k) * n);
    }

    /** x <- (A + shift I)^-1 x, where @p entry(place) gives A. */
    template <int size = 1, typename Entry, typename Number>
    static PHONON_GSIS_INLINE void
    solve(const Entry &entry, const Number shift, Number *x)
    {
      solve_block<size, false>(entry, shift, x);
      if constexpr (size < n_points)
        {
          constexpr int first = start(size + 1), end = start(size);
          PHONON_GSIS_UNROLL
          for (int j = n - 1; j >= end; --j)
            {
              PHONON_GSIS_UNROLL
              for (int i = first; i < end; ++i)
                x[i] -= entry(place<size + 1>(i, j)) * x[j];
            }
          solve<size + 1>(entry, shift, x);
        }
    }

    /** The same for the transpose of A. */
    template <int size = n_points, typename Entry, typename Number>
    static PHONON_GSIS_INLINE void
    solve_transposed(const Entry &entry, const Number shift, Number *x)
    {
      solve_block<size, true>(entry, shift, x);
      if constexpr (size > 1)
        {
          constexpr int first = start(size), end = start(size - 1);
          PHONON_GSIS_UNROLL
          for (int i = end - 1; i >= first; --i)
            {
              PHONON_GSIS_UNROLL
              for (int j = end; j < n; ++j)
                x[j] -= entry(place<size>(i, j)) * x[i];
            }
          solve_transposed<size - 1>(entry, shift, x);
        }
    }

  private:
    template <int size, bool transposed, typename Entry, typename Number>
    static PHONON_GSIS_INLINE void
    solve_block(const Entry &entry, const Number shift, Number *x)
    {
      constexpr int first = start(size);
      solve_small<size>(
        [&](const int i, const int j) PHONON_GSIS_LAMBDA {
          return entry(transposed ? place<size>(first + j, first + i) :
                                    place<size>(first + i, first + j));
        },
        shift,
        x + first);
    }
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
