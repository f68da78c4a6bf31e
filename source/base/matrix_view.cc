#include "base/matrix_view.h"

#include <deal.II/lac/lapack_templates.h>

#include <stdexcept>

// LAPACK stores by columns, so it sees each of these matrices as its transpose.
namespace PhononGSIS::detail
{
  namespace
  {
    using Int = dealii::types::blas_int;

    const double one = 1;

    /** C += factor A B, with each of A and B transposed if its form is "T". */
    void
    multiply(const double      factor,
             const MatrixView &a,
             const char       *a_form,
             const MatrixView &b,
             const char       *b_form,
             const MatrixView &c)
    {
      const Int m = c.columns, n = c.rows,
                k        = *a_form == 'T' ? a.rows : a.columns;
      const Int a_stride = a.stride, b_stride = b.stride, c_stride = c.stride;
      if (m > 0 && n > 0 && k > 0)
        dealii::gemm(b_form,
                     a_form,
                     &m,
                     &n,
                     &k,
                     &factor,
                     b.entries,
                     &b_stride,
                     a.entries,
                     &a_stride,
                     &one,
                     c.entries,
                     &c_stride);
    }
  } // namespace

  void
  MatrixView::add(const MatrixView &other) const
  {
    for (std::size_t i = 0; i < rows; ++i)
      {
        double *__restrict const to         = row(i);
        const double *__restrict const from = other.row(i);
        for (std::size_t j = 0; j < columns; ++j)
          to[j] += from[j];
      }
  }

  void
  MatrixView::add_product(const double      factor,
                          const MatrixView &a,
                          const MatrixView &b) const
  {
    multiply(factor, a, "N", b, "N", *this);
  }

  void
  MatrixView::add_transpose_times(const MatrixView &a,
                                  const MatrixView &b) const
  {
    multiply(1, a, "T", b, "N", *this);
  }

  // Matrices that are applied once come from distant memory. Asking for them
  // early beats BLAS on their short rows.
  void
  MatrixView::apply(const double factor, const double *x, double *y) const
  {
    for (std::size_t i = 0; i < rows; ++i)
      {
        const double *const a       = row(i);
        double              sums[4] = {};
        std::size_t         j       = 0;
        for (; j + 4 <= columns; j += 4)
          {
            __builtin_prefetch(a + j + 768);
#pragma GCC unroll 4
            for (std::size_t k = 0; k < 4; ++k)
              sums[k] += a[j + k] * x[j + k];
          }
        double sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
        for (; j < columns; ++j)
          sum += a[j] * x[j];
        y[i] += factor * sum;
      }
  }

  void
  MatrixView::apply(const double      factor,
                    const MatrixView &from,
                    const MatrixView &to) const
  {
    if (from.rows > 2)
      return multiply(factor, from, "N", *this, "T", to);
    for (std::size_t i = 0; i < from.rows; ++i)
      apply(factor, from.row(i), to.row(i));
  }

  void
  MatrixView::invert() const
  {
    const Int n = rows, leading = stride, work_size = n * std::min(n, Int(64));
    if (n == 0)
      return;
    std::vector<Int>    pivots(n);
    std::vector<double> work(work_size);
    Int                 info = 0;
    dealii::getrf(&n, &n, entries, &leading, pivots.data(), &info);
    if (info != 0)
      throw std::runtime_error("a block of the synthetic system is singular");
    dealii::getri(
      &n, entries, &leading, pivots.data(), work.data(), &work_size, &info);
  }
} // namespace PhononGSIS::detail
