#include "support/tensor.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace PhononGSIS::detail
{
  namespace
  {
    /** One size serves all callers, as each takes long to compile. */
    using Small =
      Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 6, 6>;
    using Eigensystem = Eigen::SelfAdjointEigenSolver<Small>;

    Small
    small_power(const Small &symmetric, const double exponent)
    {
      const Eigensystem system(symmetric);
      const double      least = 1e-13 * system.eigenvalues().maxCoeff();
      Small result            = Small::Zero(symmetric.rows(), symmetric.cols());
      for (Eigen::Index i = 0; i < symmetric.rows(); ++i)
        if (const double value = system.eigenvalues()(i); value > least)
          result += std::pow(value, exponent) *
                    system.eigenvectors().col(i).lazyProduct(
                      system.eigenvectors().col(i).transpose());
      return result;
    }
  } // namespace

  Vector3
  principal_values(const Tensor3 &symmetric)
  {
    const Eigensystem system((Small(symmetric)));
    return {system.eigenvalues()(2),
            system.eigenvalues()(1),
            system.eigenvalues()(0)};
  }

  Tensor3
  power(const Tensor3 &symmetric, const double exponent)
  {
    return small_power(symmetric, exponent);
  }

  Tensor3
  inverse_map(const Tensor3 &map)
  {
    return map.inverse();
  }

  Eigen::VectorXd
  least_solution(const Eigen::MatrixXd &symmetric, const Eigen::VectorXd &b)
  {
    return small_power(symmetric, -1).lazyProduct(b);
  }
} // namespace PhononGSIS::detail
