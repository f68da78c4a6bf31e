#pragma once

#include <Eigen/Core>
#include <complex>
#include <vector>

// Dense matrices outside the kernel are Eigen's, with BLAS behind their
// products.
namespace PhononGSIS::detail
{
  /** Stored row by row, so that a row of a table is contiguous. */
  using Matrix =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  /** A matrix, or a block of one, that another object owns. */
  using MatrixView      = Eigen::Ref<Matrix>;
  using ConstMatrixView = Eigen::Ref<const Matrix>;

  inline Eigen::Map<Eigen::VectorXd>
  as_vector(double *values, const std::size_t n)
  {
    return {values, Eigen::Index(n)};
  }

  inline Eigen::Map<const Eigen::VectorXd>
  as_vector(const double *values, const std::size_t n)
  {
    return {values, Eigen::Index(n)};
  }

  inline Eigen::Map<const Eigen::VectorXd>
  as_vector(const std::vector<double> &values)
  {
    return as_vector(values.data(), values.size());
  }

  /** y += factor x, where an empty vector counts as zeros. */
  inline void
  add_scaled(const double               factor,
             const std::vector<double> &x,
             std::vector<double>       &y)
  {
    y.resize(std::max(y.size(), x.size()));
    as_vector(y.data(), x.size()) += factor * as_vector(x);
  }

  /**
   * y += factor A x. A matrix that is applied once comes from distant memory,
   * and on short rows this loop, which asks for it early, beats BLAS.
   */
  void
  add_product(double                 factor,
              const ConstMatrixView &a,
              const double          *x,
              double                *y);

  /** The same for each row x of @p from and y of @p to. */
  void
  add_products(double                 factor,
               const ConstMatrixView &a,
               const ConstMatrixView &from,
               MatrixView             to);

  /** A^T diag(weights) B: the integrals of products of two tables' columns. */
  Matrix
  weighted_products(const Matrix              &a,
                    const std::vector<double> &weights,
                    const Matrix              &b);

  /** By LAPACK. Throws std::runtime_error for a singular matrix. */
  Matrix
  inverse(const ConstMatrixView &matrix);

  /**
   * For a symmetric positive definite M, the upper triangular X with X^T M X =
   * I.
   */
  Matrix
  inverse_cholesky_factor(const Matrix &matrix);

  /** By LAPACK, whose balancing keeps the digits of tiny eigenvalues. */
  std::vector<std::complex<double>>
  eigenvalues(const Matrix &matrix);
} // namespace PhononGSIS::detail
