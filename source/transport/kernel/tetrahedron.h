#pragma once

#include "transport/kernel/elimination.h"
#include "transport/kernel/tabulated_faces.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /** The polynomials of a tetrahedron up to a degree, and the points of its faces. */
  template <int degree>
  constexpr int tetrahedron_size = (degree + 1) * (degree + 2) * (degree + 3) /
                                   6;
  template <int degree>
  constexpr int triangle_points = degree < 3 ? 3 * degree : 4 * degree;

  /**
 * The upwind operator of a tetrahedron; see CellSolver. It is solved in the
 * basis of tetrahedron_basis.h, where it is block triangular. All directions of
 * an angle set must enter through the same faces.
 */
  template <int degree, typename Real>
  class Tetrahedron : public TabulatedFaces<3,
                                            tetrahedron_size<degree>,
                                            4,
                                            triangle_points<degree>,
                                            Real>
  {
  public:
    static constexpr int n = tetrahedron_size<degree>, batch = 1;

    using TabulatedFaces<3, n, 4, triangle_points<degree>, Real>::
      TabulatedFaces;

    PHONON_GSIS_INLINE void
    assemble()
    {
      rotation = this->job.tetrahedron + this->inflow_faces * 4 * padded;
      for (int face = 0; face < 3; ++face)
        fluxes[face] = dot<3>(this->s, this->cell.face_normals + 3 * face);
      if constexpr (is_one_direction)
        {
#pragma GCC unroll 4
          for (int i = 0; i < n * n; i += lanes)
            store(fluxes[0] * load(rotation + padded + i) +
                    fluxes[1] * load(rotation + 2 * padded + i) +
                    fluxes[2] * load(rotation + 3 * padded + i),
                  matrix + i);
        }
    }

    PHONON_GSIS_INLINE void
    to_basis(const int count, Pack *x) const
    {
      for (int p = 0; p < count; ++p)
        rotate<n, 1>(x + p * n);
    }

    PHONON_GSIS_INLINE void
    from_basis(const int count, Pack *x) const
    {
      for (int p = 0; p < count; ++p)
        rotate<1, n>(x + p * n);
    }

    template <typename Number>
    PHONON_GSIS_INLINE void
    solve(int /*count*/, const Number *shift, Number *x) const
    {
      const int n_inflows = __builtin_popcount(this->inflow_faces);
      if (n_inflows == 2)
        solve_blocks<2>(*shift, x);
      else if (n_inflows == 3)
        solve_blocks<3>(*shift, x);
      else
        solve_blocks<1>(*shift, x);
    }

  private:
    static constexpr bool is_one_direction = sizeof(Real) == sizeof(double);
    static constexpr int  n_blocks         = (degree + 1) * (degree + 2) / 2,
                         padded = (n * n + widest_vector - 1) / widest_vector *
                                  widest_vector;

    /** The functions phi_ijk with one i and j. */
    struct Block
    {
      int i, j;
    };

    /** The blocks in the order in which they are solved, with so many inflow faces. */
    template <int n_inflows>
    struct Order
    {
      constexpr Order()
      {
        int next = 0;
        for (int level = degree; level >= -degree; --level)
          for (int i = 0; i <= degree; ++i)
            for (int j = 0; i + j <= degree; ++j)
              if (level == (n_inflows == 1 ? i + j :
                            n_inflows == 2 ? j - i :
                                             -i - j))
                blocks[next++] = {i, j};
      }

      Block blocks[n_blocks] = {};
    };

    template <int n_inflows>
    static constexpr Order<n_inflows> order = {};

    /** Whether the equations of @p a have the unknowns of a block @p b that is solved before. */
    static constexpr PHONON_GSIS_INLINE bool
    depends(const int n_inflows, const Block a, const Block b)
    {
      return n_inflows == 2 ? a.i == b.i || a.j == b.j : a.i + a.j != b.i + b.j;
    }

    /** The phi are ordered by their degree, then by i + j, then by j. */
    static constexpr PHONON_GSIS_INLINE int
    place(const Block block, const int k)
    {
      const int level = block.i + block.j, d = level + k;
      return d * (d + 1) * (d + 2) / 6 + level * (level + 1) / 2 + block.j;
    }

    /** The rotation mixes only functions of one degree. Its entries lie these distances apart. */
    template <int row_stride, int column_stride, int d = 1>
    PHONON_GSIS_INLINE void
    rotate(Pack *x) const
    {
      constexpr int first            = tetrahedron_size<d - 1>,
                    size             = tetrahedron_size<d> - first;
      const double *const block      = rotation + first * (n + 1);
      Pack                sums[size] = {};
      PHONON_GSIS_UNROLL
      for (int j = 0; j < size; ++j)
        {
          PHONON_GSIS_UNROLL
          for (int i = 0; i < size; ++i)
            sums[i] += block[i * row_stride + j * column_stride] * x[first + j];
        }
      copy<size>(sums, x + first);
      if constexpr (d < degree)
        rotate<row_stride, column_stride, d + 1>(x);
    }

    PHONON_GSIS_INLINE Real
    entry(const int row, const int column) const
    {
      if constexpr (is_one_direction)
        return matrix[row * n + column];
      else
        return dot<3>(fluxes, rotation + padded + row * n + column, padded);
    }

    template <int n_inflows, int turn, int before = 0, typename Number>
    PHONON_GSIS_INLINE void
    subtract_solved(const Number *x, Number *b) const
    {
      if constexpr (before < turn)
        {
          constexpr Block own   = order<n_inflows>.blocks[turn],
                          other = order<n_inflows>.blocks[before];
          if constexpr (depends(n_inflows, own, other))
            {
              PHONON_GSIS_UNROLL
              for (int l = 0; l <= degree - other.i - other.j; ++l)
                {
                  PHONON_GSIS_UNROLL
                  for (int k = 0; k <= degree - own.i - own.j; ++k)
                    b[k] -= entry(place(own, k), place(other, l)) *
                            x[place(other, l)];
                }
            }
          subtract_solved<n_inflows, turn, before + 1>(x, b);
        }
    }

    template <int n_inflows, int turn = 0, typename Number>
    PHONON_GSIS_INLINE void
    substitute(const Number shift, Number *x) const
    {
      constexpr Block own  = order<n_inflows>.blocks[turn];
      constexpr int   size = degree + 1 - own.i - own.j;

      Number b[size];
      PHONON_GSIS_UNROLL
      for (int k = 0; k < size; ++k)
        b[k] = x[place(own, k)];
      subtract_solved<n_inflows, turn>(x, b);

      solve_small<size>(
        [&](const int k, const int l)
          PHONON_GSIS_LAMBDA { return entry(place(own, k), place(own, l)); },
        shift,
        b);
      PHONON_GSIS_UNROLL
      for (int k = 0; k < size; ++k)
        x[place(own, k)] = b[k];
      if constexpr (turn + 1 < n_blocks)
        substitute<n_inflows, turn + 1>(shift, x);
    }

    template <int n_inflows, typename Number>
    PHONON_GSIS_INLINE void
    solve_blocks(const Number shift, Number *x) const
    {
      forget_memory();
      step_through<2 * n>(
        [=]() PHONON_GSIS_LAMBDA { substitute<n_inflows>(shift, x); });
    }

    /** The tables of this crossing: the rotation, then the matrices of three faces. */
    const double *rotation = nullptr;

    /** s.n dS over the volume. */
    Real fluxes[3];
    alignas(Pack) double matrix[is_one_direction ? padded : 1];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
