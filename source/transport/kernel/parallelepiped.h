#pragma once

#include "transport/kernel/complex_pack.h"
#include "transport/kernel/kernel.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /**
 * The upwind operator of a parallelogram or parallelepiped; see CellSolver.
 *
 * There the psi are products of Legendre polynomials, and A is a Kronecker sum:
 * along each axis e it acts as |s.grad xi_e| times the matrix of a line. In
 * that matrix's Schur basis, see LineBasis, a solve is a back substitution
 * along each axis (Bartels and Stewart, Comm. ACM 15, 820 (1972)). All steps
 * cost a few operations for each unknown.
 */
  template <int dim, int degree, typename Real>
  class Parallelepiped
  {
    static constexpr int m = degree + 1;

  public:
    static constexpr int dimension = dim, n_faces = 2 * dim,
                         n_points = dim == 2 ? m : m * m, n = m * n_points,
                         batch = 1;

    PHONON_GSIS_INLINE
    Parallelepiped(const Job &job, const Cell &cell, const Real *s)
      : line(job.line)
      , cell(cell)
      , trace_factor(1 / cell.first_integral)
    {
      for (int e = 0; e < dim; ++e)
        speeds[e] = dot<dim>(s, cell.face_normals + e * dim);
    }

    PHONON_GSIS_INLINE void
    enter(const int face, const Real share)
    {
      lift_factors[face] =
        (face % 2 == 0 ? cell.first_integral : -cell.first_integral) * share *
        speeds[face / 2];
    }

    /** A line that is crossed backwards has the odd polynomials' signs reversed. */
    PHONON_GSIS_INLINE void
    assemble()
    {
      for (int e = 0; e < dim; ++e)
        {
          const Pack speed = broadcast(speeds[e]),
                     sign  = speed < 0 ? broadcast(-1.) : broadcast(1.);
          PHONON_GSIS_UNROLL
          for (int i = 0; i < m * m; ++i)
            {
              forward[e][i] =
                line.to_schur[i] * (i % m % 2 == 0 ? broadcast(1.) : sign);
              backward[e][i] =
                line.from_schur[i] * (i / m % 2 == 0 ? broadcast(1.) : sign);
              schur[e][i] = line.schur_form[i] * (sign * speed);
            }
        }
    }

    template <typename Read>
    PHONON_GSIS_INLINE void
    lift(const int face, const Read &read, Pack *x) const
    {
      const unsigned char *const order = cell.point_order + face * n_points;
      Pack                       values[n_points], ends[m];
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        values[k] = read(order[k]);
      transform_face(line.projection, values);
      values_at_end(face, lift_factors[face], ends);
      along_normal(face,
                   [&](const int i, const int normal, const int k)
                     PHONON_GSIS_LAMBDA { x[i] += ends[normal] * values[k]; });
    }

    template <typename Write>
    PHONON_GSIS_INLINE void
    trace(const int face, const Pack *x, const Write &write) const
    {
      const unsigned char *const order = cell.point_order + face * n_points;
      Pack                       values[n_points], ends[m];
      values_at_end(face, trace_factor, ends);
      along_normal(face,
                   [&](const int i, const int normal, const int k)
                     PHONON_GSIS_LAMBDA {
                       values[k] = normal == 0 ?
                                     ends[0] * x[i] :
                                     values[k] + ends[normal] * x[i];
                     });
      transform_face(line.at_points, values);
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        write(order[k], values[k]);
    }

    PHONON_GSIS_INLINE void
    to_basis(const int count, Pack *x) const
    {
      for (int p = 0; p < count; ++p)
        transform_cell(forward, x + p * n);
    }

    PHONON_GSIS_INLINE void
    from_basis(const int count, Pack *x) const
    {
      for (int p = 0; p < count; ++p)
        transform_cell(backward, x + p * n);
    }

    template <typename Number>
    PHONON_GSIS_INLINE void
    solve(int /*count*/, const Number *shift, Number *x) const
    {
      substitute<dim - 1>(*shift,
                          [=](const int i) PHONON_GSIS_LAMBDA -> Number & {
                            return x[graded.places[i]];
                          });
    }

  private:
    static constexpr PHONON_GSIS_INLINE int
    stride(const int axis)
    {
      return axis == 0 ? 1 : axis == 1 ? m : m * m;
    }

    /** Where the product P_i(x) P_j(y) P_k(z) is among the psi, by i + m j + m^2 k. */
    struct GradedOrder
    {
      constexpr GradedOrder()
      {
        int next = 0;
        for (int total = 0; total <= dim * degree; ++total)
          for (int i = 0; i < n; ++i)
            if (i % m + i / m % m + i / (m * m) == total)
              places[i] = next++;
      }

      int places[n] = {};
    };

    static constexpr GradedOrder graded = {};

    /** Apply an m x m matrix to each line of @p size values along an axis. */
    template <int axis, int size, typename Entry, typename At>
    static PHONON_GSIS_INLINE void
    transform(const Entry *matrix, const At &at)
    {
      PHONON_GSIS_UNROLL
      for (int k = 0; k < size / m; ++k)
        {
          const int first =
            k % stride(axis) + k / stride(axis) * stride(axis) * m;
          Pack given[m];
          PHONON_GSIS_UNROLL
          for (int j = 0; j < m; ++j)
            given[j] = at(first + j * stride(axis));
          PHONON_GSIS_UNROLL
          for (int i = 0; i < m; ++i)
            at(first + i * stride(axis)) = dot<m>(given, matrix + i * m);
        }
    }

    static PHONON_GSIS_INLINE void
    transform_face(const double *matrix, Pack *values)
    {
      const auto at = [=](const int k)
                        PHONON_GSIS_LAMBDA -> Pack & { return values[k]; };
      transform<0, n_points>(matrix, at);
      if constexpr (dim == 3)
        transform<1, n_points>(matrix, at);
    }

    static void
    transform_cell(const Pack (*__restrict matrices)[m * m], Pack *__restrict x)
    {
      const auto at = [=](const int i) PHONON_GSIS_LAMBDA -> Pack & {
        return x[graded.places[i]];
      };
      transform<0, n>(matrices[0], at);
      transform<1, n>(matrices[1], at);
      if constexpr (dim == 3)
        transform<2, n>(matrices[2], at);
    }

    template <typename Factor>
    PHONON_GSIS_INLINE void
    values_at_end(const int face, const Factor factor, Pack *values) const
    {
      PHONON_GSIS_UNROLL
      for (int i = 0; i < m; ++i)
        values[i] = broadcast(factor * line.at_ends[face % 2 * m + i]);
    }

    /** For each psi: visit(its place, its degree normal to the face, its place among the face's polynomials). */
    template <int axis = 0, typename Visit>
    static PHONON_GSIS_INLINE void
    along_normal(const int face, const Visit &visit)
    {
      if constexpr (axis + 1 < dim)
        if (face / 2 > axis)
          return along_normal<axis + 1>(face, visit);
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        {
          PHONON_GSIS_UNROLL
          for (int i = 0; i < m; ++i)
            visit(graded.places[k % stride(axis) +
                                (k / stride(axis) * m + i) * stride(axis)],
                  i,
                  k);
        }
    }

    /**
 * Solve in the axes up to this one, slab after slab of the values @p at(i). An
 * eigenvalue of this axis adds to the shift of those below.
 */
    template <int axis, typename Number, typename At>
    PHONON_GSIS_INLINE void
    substitute(const Number shift, const At &at) const
    {
      if constexpr (axis < 0)
        at(0) = at(0) * (1 / shift);
      else
        {
          if constexpr (m % 2 == 1)
            substitute<axis - 1>(shift + schur[axis][m * m - 1],
                                 [&](const int i)
                                   PHONON_GSIS_LAMBDA -> Number & {
                                     return at(degree * stride(axis) + i);
                                   });
          if constexpr (m >= 4)
            substitute_pair<axis, 2>(shift, at);
          substitute_pair<axis, 0>(shift, at);
        }
    }

    /**
 * The slabs a and b of a pair of eigenvalues lambda and its conjugate, which
 * belong to a + i b and a - i b. If all is real, the first tells of both.
 */
    template <int axis, int k, typename Number, typename At>
    PHONON_GSIS_INLINE void
    substitute_pair(const Number shift, const At &at) const
    {
      constexpr int     slab       = stride(axis);
      constexpr bool    is_complex = sizeof(Number) > sizeof(Pack);
      const Pack *const t          = schur[axis];

      ComplexPack plus[slab], minus[slab];
      PHONON_GSIS_UNROLL
      for (int i = 0; i < slab; ++i)
        {
          Number a = at(k * slab + i), b = at((k + 1) * slab + i);
          PHONON_GSIS_UNROLL
          for (int j = k + 2; j < m; ++j)
            {
              a -= t[k * m + j] * at(j * slab + i);
              b -= t[(k + 1) * m + j] * at(j * slab + i);
            }
          if constexpr (is_complex)
            {
              plus[i]  = {a.real - b.imaginary, a.imaginary + b.real};
              minus[i] = {a.real + b.imaginary, a.imaginary - b.real};
            }
          else
            plus[i] = {a, b};
        }

      const Pack real = t[k * m + k], imaginary = t[(k + 1) * m + k];
      substitute_slab<axis - 1>(ComplexPack{real, imaginary} + shift, plus);
      if constexpr (is_complex)
        substitute_slab<axis - 1>(ComplexPack{real, -imaginary} + shift, minus);

      PHONON_GSIS_UNROLL
      for (int i = 0; i < slab; ++i)
        if constexpr (is_complex)
          {
            at(k * slab + i) = 0.5 * (plus[i] + minus[i]);
            at((k + 1) * slab + i) =
              0.5 * ComplexPack{plus[i].imaginary - minus[i].imaginary,
                                minus[i].real - plus[i].real};
          }
        else
          {
            at(k * slab + i)       = plus[i].real;
            at((k + 1) * slab + i) = plus[i].imaginary;
          }
    }

    /** A plane of a large cell is worth a call, which keeps the code small. */
    template <int axis>
    PHONON_GSIS_INLINE void
    substitute_slab(const ComplexPack shift, ComplexPack *x) const
    {
      if constexpr (axis == 1 && m >= 4)
        substitute_plane(shift, x);
      else
        substitute<axis>(shift,
                         [=](const int i) PHONON_GSIS_LAMBDA -> ComplexPack & {
                           return x[i];
                         });
    }

    __attribute__((noinline)) void
    substitute_plane(const ComplexPack &shift, ComplexPack *__restrict x) const
    {
      substitute<1>(shift,
                    [=](const int i)
                      PHONON_GSIS_LAMBDA -> ComplexPack & { return x[i]; });
    }

    const LineTables line;
    const Cell      &cell;
    const double     trace_factor;

    /** s.grad xi for each axis; and for each inflow face, its modulus times the root of the volume. */
    Real speeds[dim], lift_factors[n_faces];

    Pack forward[dim][m * m], backward[dim][m * m], schur[dim][m * m];
  };
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
