#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * A small dense matrix, stored row by row, with BLAS and LAPACK behind it.
   * Unlike deal.II's FullMatrix it costs a few bytes, and no heavy header.
   */
  class Matrix
  {
  public:
    Matrix() = default;

    Matrix(const std::size_t rows, const std::size_t columns)
      : n_rows(rows)
      , n_columns(columns)
      , entries(rows * columns)
    {}

    static Matrix
    identity(std::size_t n);

    std::size_t
    rows() const
    {
      return n_rows;
    }

    std::size_t
    columns() const
    {
      return n_columns;
    }

    double &
    operator()(const std::size_t i, const std::size_t j)
    {
      return entries[i * n_columns + j];
    }

    double
    operator()(const std::size_t i, const std::size_t j) const
    {
      return entries[i * n_columns + j];
    }

    double *
    row(const std::size_t i)
    {
      return entries.data() + i * n_columns;
    }

    const double *
    row(const std::size_t i) const
    {
      return entries.data() + i * n_columns;
    }

    Matrix
    block(std::size_t first_row,
          std::size_t first_column,
          std::size_t rows,
          std::size_t columns) const;

    /** Add @p factor times @p block, with its corner at the given entry. */
    void
    add(double        factor,
        const Matrix &block,
        std::size_t   first_row    = 0,
        std::size_t   first_column = 0);

    /** y += factor M x. */
    void
    apply(double factor, const double *x, double *y) const;

    /** y += factor M^T x. */
    void
    apply_transpose(double factor, const double *x, double *y) const;

    Matrix
    transposed() const;

    /** Throws std::runtime_error for a singular matrix. */
    Matrix
    inverse() const;

    /** For a symmetric positive definite M, the upper triangular X with X^T M X
     * = I. */
    Matrix
    inverse_cholesky_factor() const;

    std::vector<std::complex<double>>
    eigenvalues() const;

  private:
    std::size_t         n_rows    = 0;
    std::size_t         n_columns = 0;
    std::vector<double> entries;
  };

  Matrix
  operator*(const Matrix &a, const Matrix &b);

  /** A^T B. */
  Matrix
  transpose_times(const Matrix &a, const Matrix &b);

  /** diag(weights) A. */
  Matrix
  scale_rows(const std::vector<double> &weights, Matrix a);
} // namespace PhononGSIS::detail
