#include "support/matrix.h"

#include <deal.II/lac/lapack_full_matrix.h>

#include <Eigen/Cholesky>

namespace PhononGSIS::detail
{
  namespace
  {
    /** LAPACK stores by columns, so this is the transpose. */
    dealii::LAPACKFullMatrix<double>
    for_lapack(const ConstMatrixView &matrix)
    {
      dealii::LAPACKFullMatrix<double> copy(matrix.rows());
      Eigen::Map<Matrix>(&copy(0, 0), matrix.rows(), matrix.rows()) = matrix;
      return copy;
    }
  } // namespace

  void
  add_product(const double           factor,
              const ConstMatrixView &a,
              const double          *x,
              double                *y)
  {
    for (Eigen::Index i = 0; i < a.rows(); ++i)
      {
        const double *const row     = a.data() + i * a.outerStride();
        double              sums[4] = {};
        Eigen::Index        j       = 0;
        for (; j + 4 <= a.cols(); j += 4)
          {
            __builtin_prefetch(row + j + 768);
#pragma GCC unroll 4
            for (int k = 0; k < 4; ++k)
              sums[k] += row[j + k] * x[j + k];
          }
        double sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
        for (; j < a.cols(); ++j)
          sum += row[j] * x[j];
        y[i] += factor * sum;
      }
  }

  void
  add_products(const double           factor,
               const ConstMatrixView &a,
               const ConstMatrixView &from,
               MatrixView             to)
  {
    if (from.rows() > 2)
      to.noalias() += factor * from * a.transpose();
    else
      for (Eigen::Index i = 0; i < from.rows(); ++i)
        add_product(factor, a, from.row(i).data(), to.row(i).data());
  }

  Matrix
  weighted_products(const Matrix              &a,
                    const std::vector<double> &weights,
                    const Matrix              &b)
  {
    const Matrix weighted = as_vector(weights).asDiagonal() * b;
    return a.transpose() * weighted;
  }

  Matrix
  inverse(const ConstMatrixView &matrix)
  {
    if (matrix.size() == 0)
      return {};
    dealii::LAPACKFullMatrix<double> copy = for_lapack(matrix);
    try
      {
        copy.invert();
      }
    catch (const dealii::ExceptionBase &)
      {
        throw std::runtime_error("a block of the synthetic system is singular");
      }
    return Eigen::Map<Matrix>(&copy(0, 0), matrix.rows(), matrix.rows());
  }

  Matrix
  inverse_cholesky_factor(const Matrix &matrix)
  {
    const Eigen::LLT<Matrix> cholesky(matrix);
    if (cholesky.info() != Eigen::Success)
      throw std::runtime_error("a cell's mass matrix is not positive definite");
    return cholesky.matrixU().solve(
      Matrix::Identity(matrix.rows(), matrix.rows()));
  }

  std::vector<std::complex<double>>
  eigenvalues(const Matrix &matrix)
  {
    dealii::LAPACKFullMatrix<double> copy = for_lapack(matrix);
    copy.compute_eigenvalues();
    std::vector<std::complex<double>> values(matrix.rows());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = copy.eigenvalue(i);
    return values;
  }
} // namespace PhononGSIS::detail
