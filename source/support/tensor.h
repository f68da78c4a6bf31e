#pragma once

#include <phonon_gsis/base/vector3.h>

#include "support/matrix.h"

namespace PhononGSIS::detail
{
  /** A tensor of rank two, or a linear map of space. */
  using Tensor3 = Eigen::Matrix3d;

  inline Vector3
  operator*(const Tensor3 &tensor, const Vector3 &v)
  {
    Vector3 product;
    for (unsigned int i = 0; i < 3; ++i)
      product[i] =
        tensor(i, 0) * v[0] + tensor(i, 1) * v[1] + tensor(i, 2) * v[2];
    return product;
  }

  inline Tensor3
  outer(const Vector3 &a, const Vector3 &b)
  {
    return Eigen::Vector3d(a[0], a[1], a[2]) *
           Eigen::RowVector3d(b[0], b[1], b[2]);
  }

  inline Tensor3
  from_rows(const std::array<Vector3, 3> &rows)
  {
    return outer({1, 0, 0}, rows[0]) + outer({0, 1, 0}, rows[1]) +
           outer({0, 0, 1}, rows[2]);
  }

  /** The reflection in the plane with this unit @p normal. */
  inline Tensor3
  mirror_in(const Vector3 &normal)
  {
    return Tensor3::Identity() - 2 * outer(normal, normal);
  }

  /** The identity on the first @p dimension axes, and zero on the others. */
  inline Tensor3
  projection(const unsigned int dimension)
  {
    return Eigen::Vector3d(1, 1, dimension == 3 ? 1 : 0).asDiagonal();
  }

  /** A T A^T: the @p tensor after the @p map has acted on all vectors. */
  inline Tensor3
  mapped(const Tensor3 &map, const Tensor3 &tensor)
  {
    return map * tensor * map.transpose();
  }

  /** Of a symmetric tensor, from the largest to the least. */
  Vector3
  principal_values(const Tensor3 &symmetric);

  /**
   * A power of a positive semidefinite tensor. Principal values that are zero but for rounding stay zero.
   */
  Tensor3
  power(const Tensor3 &symmetric, double exponent);

  Tensor3
  inverse_map(const Tensor3 &map);

  /** The least x that minimizes |A x - b|, for a positive semidefinite A. */
  Eigen::VectorXd
  least_solution(const Eigen::MatrixXd &symmetric, const Eigen::VectorXd &b);
} // namespace PhononGSIS::detail
