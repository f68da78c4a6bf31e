#pragma once

#include "support/complex.h"

#include <array>
#include <cmath>
#include <vector>

// The Radau IIA method of three stages, which has order 5 and is L-stable:
// Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8.
//
// For f' = L f + Q, the stages F of a step h from f_0 obey
//
//   A^-1 (F - f_0) / h = L F + Q.
//
// Each left eigenvector u of A^-1, scaled to the sum 1, turns this into a
// backward Euler step for w = u.F, with the rate p = eigenvalue / h:
//
//   p (w - f_0) = L w + u.Q.
//
// One eigenvalue is real, and the others are a complex pair. So a step is one
// real and one complex solve, which have three parts between them.
namespace PhononGSIS::detail::Radau
{
  using Row = std::array<double, 3>;

  /** The stages' shares of a step, and their weights in an integral over it. */
  inline const Row nodes = {{0.4 - std::sqrt(0.06), 0.4 + std::sqrt(0.06), 1}};
  inline const Row weights = {
    {(16 - std::sqrt(6.)) / 36, (16 + std::sqrt(6.)) / 36, 1. / 9}};

  /** The last stage stays just before the step's end, where a drive may jump. */
  inline double
  stage_time(const double from, const double to, const unsigned int i)
  {
    return std::min(from + nodes[i] * (to - from), to * (1 - 2e-13));
  }

  struct Transform
  {
    Transform();

    /** The real eigenvalue, and one of the complex ones. */
    std::array<Complex, 2> eigenvalues;

    /** The three parts from the stages, and the stages from those. */
    std::array<Row, 3> to_parts, to_stages;
  };

  /** Lagrange's polynomials on these @p points, at @p x; or their derivatives. */
  std::vector<double>
  lagrange(const std::vector<double> &points,
           double                     x,
           bool                       derivative = false);
} // namespace PhononGSIS::detail::Radau
