#include "base/matrix_view.h"

#include <deal.II/lac/lapack_templates.h>

#include <algorithm>
#include <stdexcept>

// LAPACK stores by columns, so it sees each of these matrices as its transpose.
namespace PhononGSIS::detail
{
  namespace
  {
    using Int                = dealii::types::blas_int;
    const Int    unit_stride = 1;
    const double one         = 1;

  } // namespace

  Matrix
  Matrix::identity(const std::size_t n)
  {
    Matrix result(n, n);
    for (std::size_t i = 0; i < n; ++i)
      result(i, i) = 1;
    return result;
  }

  Matrix
  Matrix::block(const std::size_t first_row,
                const std::size_t first_column,
                const std::size_t rows,
                const std::size_t columns) const
  {
    Matrix result(rows, columns);
    for (std::size_t i = 0; i < rows; ++i)
      std::copy_n(row(first_row + i) + first_column, columns, result.row(i));
    return result;
  }

  void
  Matrix::add(const double      factor,
              const Matrix     &block,
              const std::size_t first_row,
              const std::size_t first_column)
  {
    if (factor == 0)
      return;
    for (std::size_t i = 0; i < block.rows(); ++i)
      for (std::size_t j = 0; j < block.columns(); ++j)
        (*this)(first_row + i, first_column + j) += factor * block(i, j);
  }

  void
  Matrix::apply(const double factor, const double *x, double *y) const
  {
    MatrixView(*this).apply(factor, x, y);
  }

  void
  Matrix::apply_transpose(const double factor, const double *x, double *y) const
  {
    const Int m = n_columns, n = n_rows;
    dealii::gemv(
      "N", &m, &n, &factor, row(0), &m, x, &unit_stride, &one, y, &unit_stride);
  }

  Matrix
  Matrix::transposed() const
  {
    Matrix result(n_columns, n_rows);
    for (std::size_t i = 0; i < n_rows; ++i)
      for (std::size_t j = 0; j < n_columns; ++j)
        result(j, i) = (*this)(i, j);
    return result;
  }

  Matrix
  Matrix::inverse() const
  {
    Matrix result = *this;
    MatrixView(result).invert();
    return result;
  }

  Matrix
  Matrix::inverse_cholesky_factor() const
  {
    Matrix    factor = *this;
    const Int n      = n_rows;
    Int       info   = 0;
    dealii::potrf("L", &n, factor.row(0), &n, &info);
    if (info != 0)
      throw std::runtime_error("a cell's mass matrix is not positive definite");

    // M = R^T R with R in the upper triangle; solve R X = I from the last row
    // up.
    Matrix result(n_rows, n_rows);
    for (std::size_t i = n_rows; i-- > 0;)
      {
        result(i, i) = 1;
        for (std::size_t k = i + 1; k < n_rows; ++k)
          for (std::size_t j = k; j < n_rows; ++j)
            result(i, j) -= factor(i, k) * result(k, j);
        for (std::size_t j = i; j < n_rows; ++j)
          result(i, j) /= factor(i, i);
      }
    return result;
  }

  std::vector<std::complex<double>>
  Matrix::eigenvalues() const
  {
    Matrix              copy = *this;
    const Int           n = n_rows, work_size = 16 * n;
    std::vector<double> real(n), imaginary(n), work(work_size);
    Int                 info       = 0;
    double *const       no_vectors = nullptr;
    dealii::geev("N",
                 "N",
                 &n,
                 copy.row(0),
                 &n,
                 real.data(),
                 imaginary.data(),
                 no_vectors,
                 &n,
                 no_vectors,
                 &n,
                 work.data(),
                 &work_size,
                 &info);
    if (info != 0)
      throw std::runtime_error("an eigenvalue problem did not converge");

    std::vector<std::complex<double>> values(n);
    for (Int i = 0; i < n; ++i)
      values[i] = {real[i], imaginary[i]};
    return values;
  }

  Matrix
  operator*(const Matrix &a, const Matrix &b)
  {
    Matrix c(a.rows(), b.columns());
    MatrixView(c).add_product(1, a, b);
    return c;
  }

  Matrix
  transpose_times(const Matrix &a, const Matrix &b)
  {
    Matrix c(a.columns(), b.columns());
    MatrixView(c).add_transpose_times(a, b);
    return c;
  }

  Matrix
  scale_rows(const std::vector<double> &weights, Matrix a)
  {
    for (std::size_t i = 0; i < a.rows(); ++i)
      for (std::size_t j = 0; j < a.columns(); ++j)
        a(i, j) *= weights[i];
    return a;
  }
} // namespace PhononGSIS::detail
