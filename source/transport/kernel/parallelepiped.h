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
              const Pack parity =
                (i / m + i % m) % 2 == 0 ? broadcast(1.) : sign;
              schur[e][i] = line.schur_form[i] * (parity * sign * speed);
              if (i % m <= i / m)
                {
                  forward[e][i]  = line.to_schur[i] * parity;
                  backward[e][i] = line.from_schur[i] * parity;
                }
            }
        }
    }

    template <typename Read>
    PHONON_GSIS_INLINE void
    lift(const int face, const Read &read, Pack *x) const
    {
      const unsigned char *const order = cell.point_order + face * n_points;
      Pack                       values[n_points];
      PHONON_GSIS_UNROLL
      for (int k = 0; k < n_points; ++k)
        values[k] = read(order[k]);
      transform_face<false>(line.projection, values);
      const Pack factor = broadcast(lift_factors[face]);
      along_normal(face,
                   factor,
                   [x, on_face = &values[0]](
                     const int i, int /*normal*/, const int k, const Pack end)
                     PHONON_GSIS_LAMBDA { x[i] += end * on_face[k]; });
    }

    template <typename Write>
    PHONON_GSIS_INLINE void
    trace(const int face, const Pack *x, const Write &write) const
    {
      const unsigned char *const order = cell.point_order + face * n_points;
      Pack                       values[n_points];
      along_normal(face,
                   broadcast(trace_factor),
                   [x, on_face = &values[0]](
                     const int i, const int normal, const int k, const Pack end)
                     PHONON_GSIS_LAMBDA {
                       on_face[k] =
                         normal == 0 ? end * x[i] : on_face[k] + end * x[i];
                     });
      transform_face<true>(line.at_points, values);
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
      step_through<n>([=]() PHONON_GSIS_LAMBDA {
        substitute<dim - 1>(*shift,
                            [=](const int i) PHONON_GSIS_LAMBDA -> Number & {
                              return x[graded.places[i]];
                            });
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

    /** Let change(values) replace each line of @p size values along an axis. */
    template <int axis, int size, typename At, typename Change>
    static PHONON_GSIS_INLINE void
    for_each_line(const At &at, const Change &change)
    {
      PHONON_GSIS_UNROLL
      for (int k = 0; k < size / m; ++k)
        {
          const int first =
            k % stride(axis) + k / stride(axis) * stride(axis) * m;
          Pack given[m], result[m];
          PHONON_GSIS_UNROLL
          for (int i = 0; i < m; ++i)
            given[i] = at(first + i * stride(axis));
          change(given, result);
          PHONON_GSIS_UNROLL
          for (int i = 0; i < m; ++i)
            at(first + i * stride(axis)) = result[i];
        }
    }

    /** From the polynomials to the points, or back. Points that mirror each other share the even and the odd part. */
    template <bool to_points>
    static PHONON_GSIS_INLINE void
    transform_face(const double *matrix, Pack *values)
    {
      const auto change = [=](const Pack *given,
                              Pack       *result) PHONON_GSIS_LAMBDA {
        PHONON_GSIS_UNROLL
        for (int i = 0; i < m; ++i)
          result[i] = -Pack{};
        PHONON_GSIS_UNROLL
        for (int q = 0; 2 * q < m; ++q)
          {
            const bool is_middle = 2 * q == degree;
            Pack       parts[2]  = {-Pack{}, -Pack{}};
            if (!to_points)
              {
                parts[0] = is_middle ? given[q] : given[q] + given[degree - q];
                parts[1] = given[q] - given[degree - q];
              }
            PHONON_GSIS_UNROLL
            for (int i = 0; i < m; ++i)
              if (is_middle && i % 2 == 1)
                continue;
              else if (to_points)
                parts[i % 2] += matrix[q * m + i] * given[i];
              else
                result[i] += matrix[i * m + q] * parts[i % 2];
            if (to_points)
              {
                result[degree - q] = parts[0] - parts[1];
                result[q]          = parts[0] + parts[1];
              }
          }
      };
      const auto at = [=](const int k)
                        PHONON_GSIS_LAMBDA -> Pack & { return values[k]; };
      for_each_line<0, n_points>(at, change);
      if constexpr (dim == 3)
        for_each_line<1, n_points>(at, change);
    }

    /** Apply the triangular change of basis along each axis. */
    template <int axis = 0>
    static PHONON_GSIS_INLINE void
    transform_cell(const Pack (*matrices)[m * m], Pack *x)
    {
      step_through<n>([=]() PHONON_GSIS_LAMBDA {
        Pack matrix[m * m];
        PHONON_GSIS_UNROLL
        for (int i = 0; i < m * m; ++i)
          matrix[i] = i % m <= i / m ? matrices[axis][i] : Pack{};
        for_each_line<axis, n>(
          [=](const int i)
            PHONON_GSIS_LAMBDA -> Pack & { return x[graded.places[i]]; },
          [&](const Pack *given, Pack *result) PHONON_GSIS_LAMBDA {
            PHONON_GSIS_UNROLL
            for (int i = 0; i < m; ++i)
              {
                result[i] =
                  i % 2 == 0 ? given[i] : matrix[i * m + i] * given[i];
                PHONON_GSIS_UNROLL
                for (int j = 0; j < i; ++j)
                  result[i] += matrix[i * m + j] * given[j];
              }
          });
      });
      if constexpr (axis + 1 < dim)
        transform_cell<axis + 1>(matrices, x);
    }

    /**
 * For each psi: visit(its place, its degree normal to the face, its place among the face's
 * polynomials, @p factor times its normal part on the face).
 */
    template <int axis = 0, typename Visit>
    PHONON_GSIS_INLINE void
    along_normal(const int face, const Pack factor, const Visit visit) const
    {
      if constexpr (axis + 1 < dim)
        if (face / 2 > axis)
          return along_normal<axis + 1>(face, factor, visit);
      step_through<n>(
        [=, at_end = line.at_ends + face % 2 * m]() PHONON_GSIS_LAMBDA {
          Pack ends[m];
          PHONON_GSIS_UNROLL
          for (int i = 0; i < m; ++i)
            ends[i] = factor * at_end[i];
          PHONON_GSIS_UNROLL
          for (int k = 0; k < n_points; ++k)
            {
              PHONON_GSIS_UNROLL
              for (int i = 0; i < m; ++i)
                visit(graded.places[k % stride(axis) +
                                    (k / stride(axis) * m + i) * stride(axis)],
                      i,
                      k,
                      ends[i]);
            }
        });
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
