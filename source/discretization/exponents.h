#pragma once

#include <array>
#include <vector>

namespace PhononGSIS::detail
{
  using Exponents = std::array<unsigned int, 3>;

  /**
   * The exponents of the monomials that span a simplex's polynomials, or else a
   * hypercube's, in order of their total degree.
   */
  inline std::vector<Exponents>
  graded_exponents(const unsigned int dimension,
                   const unsigned int degree,
                   const bool         simplex)
  {
    std::vector<Exponents> all;
    for (unsigned int total = 0; total <= (simplex ? 1 : dimension) * degree;
         ++total)
      for (unsigned int k = 0; k <= (dimension > 2 ? degree : 0); ++k)
        for (unsigned int j = 0; j <= (dimension > 1 ? degree : 0); ++j)
          if (j + k <= total && total - j - k <= degree)
            all.push_back({{total - j - k, j, k}});
    return all;
  }

  inline unsigned int
  n_polynomials(const unsigned int dimension,
                const unsigned int degree,
                const bool         simplex)
  {
    return graded_exponents(dimension, degree, simplex).size();
  }

  /**
   * Of the quadrature on a tetrahedron's face. Every other face has one for
   * each polynomial.
   */
  constexpr unsigned int
  n_triangle_points(const unsigned int degree)
  {
    return std::array<unsigned int, 4>{{3, 6, 12, 16}}[degree - 1];
  }
} // namespace PhononGSIS::detail
