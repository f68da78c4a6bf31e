#include "solvers/radau.h"
#include "support/matrix.h"

namespace PhononGSIS::detail::Radau
{
  std::vector<double>
  lagrange(const std::vector<double> &points,
           const double               x,
           const bool                 derivative)
  {
    std::vector<double> result;
    for (const double own : points)
      {
        double value = 1, slope = 0;
        for (const double other : points)
          if (other != own)
            {
              slope = (slope * (x - other) + value) / (own - other);
              value *= (x - other) / (own - other);
            }
        result.push_back(derivative ? slope : value);
      }
    return result;
  }

  Transform::Transform()
  {
    // A^-1 differentiates the polynomial that is 0 at the start of the step.
    Matrix differentiation(3, 3);
    for (unsigned int i = 0; i < 3; ++i)
      differentiation.row(i) =
        as_vector(lagrange({0, nodes[0], nodes[1], nodes[2]}, nodes[i], true))
          .tail(3);
    for (const Complex value : detail::eigenvalues(differentiation))
      if (value.imag() >= 0)
        eigenvalues[value.imag() > 0 ? 1 : 0] = value;

    Matrix parts(3, 3);
    for (unsigned int j = 0; j < 2; ++j)
      {
        // u is normal to the first two columns of A^-1 - eigenvalue I.
        const auto entry = [&](const unsigned int row,
                               const unsigned int column) {
          return differentiation(row % 3, column) -
                 (row % 3 == column ? eigenvalues[j] : 0.);
        };
        std::array<Complex, 3> u;
        for (unsigned int i = 0; i < 3; ++i)
          u[i] = entry(i + 1, 0) * entry(i + 2, 1) -
                 entry(i + 2, 0) * entry(i + 1, 1);
        for (unsigned int i = 0; i < 3; ++i)
          for (unsigned int part = 0; part <= j; ++part)
            parts(j + part, i) = to_parts[j + part][i] =
              part_of(u[i] / (u[0] + u[1] + u[2]), part);
      }

    const Matrix stages = inverse(parts);
    for (unsigned int i = 0; i < 9; ++i)
      to_stages[i / 3][i % 3] = stages(i / 3, i % 3);
  }
} // namespace PhononGSIS::detail::Radau
