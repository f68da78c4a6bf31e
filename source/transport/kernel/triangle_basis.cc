#include "support/gauss_rule.h"
#include "transport/kernel/triangle_basis.h"

#include <cmath>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The psi (columns), with a mean square of 1, at a face's points. */
    Matrix
    traces_on(const CellOperators &triangle, const unsigned int face)
    {
      const Matrix values = triangle.trace(face) / triangle.trace(face)(0, 0);
      return TriangleBasis::is_reversed(triangle, face) ?
               values.colwise().reverse() :
               values;
    }

    /** The j and k of each phi, block after block. */
    std::vector<std::pair<unsigned int, unsigned int>>
    labels(const unsigned int degree)
    {
      std::vector<std::pair<unsigned int, unsigned int>> all;
      for (unsigned int j = 0; j <= degree; ++j)
        for (unsigned int k = j; k <= degree; ++k)
          all.emplace_back(j, k);
      return all;
    }

    /**
     * Call @p visit(a, i) for each phi_a and psi_i of the same degree. A
     * constant @p degree lets the compiler unroll the loops.
     */
    template <unsigned int degree, typename Visit>
    void
    for_equal_degrees(const Visit &visit)
    {
      unsigned int a = 0;
#pragma GCC unroll 5
      for (unsigned int j = 0; j <= degree; ++j)
#pragma GCC unroll 5
        for (unsigned int k = 0; k <= degree; a += k++ >= j ? 1 : 0)
#pragma GCC unroll 5
          for (unsigned int i = 0; i <= degree; ++i)
            if (k >= j && i <= k)
              visit(a, k * (k + 1) / 2 + i);
    }

    /** Call @p work with the degree as a constant. */
    template <unsigned int first = 1, typename Work>
    void
    with_degree(const unsigned int degree, const Work &work)
    {
      if (degree == first)
        work(std::integral_constant<unsigned int, first>());
      else if constexpr (first < 4)
        with_degree<first + 1>(degree, work);
    }

    /**
     * The phi_jk of one degree span the same space as the psi of that degree,
     * and only one of them has a share of P_j on the base.
     */
    Matrix
    rotation_for(const Matrix &on_base, const std::vector<QuadratureNode> &rule)
    {
      Matrix       rotation = Matrix::Zero(on_base.cols(), on_base.cols());
      unsigned int row      = 0;
      for (const auto &[j, k] : labels(rule.size() - 1))
        {
          double *const phi    = &rotation(row++, k * (k + 1) / 2);
          double        square = 0;
          for (unsigned int i = 0; i <= k; ++i)
            {
              for (unsigned int q = 0; q < rule.size(); ++q)
                phi[i] += rule[q].weight * std::legendre(j, 2 * rule[q].x - 1) *
                          on_base(q, k * (k + 1) / 2 + i);
              square += phi[i] * phi[i];
            }
          for (unsigned int i = 0; i <= k; ++i)
            phi[i] /= std::sqrt(square);
        }
      return rotation;
    }
  } // namespace

  TriangleBasis::TriangleBasis(const CellOperators &triangle)
    : degree(triangle.n_face_points - 1)
  {
    const std::vector<QuadratureNode> rule =
      gauss_legendre(triangle.n_face_points, 1);
    std::vector<double> weights(rule.size());
    for (std::size_t q = 0; q < rule.size(); ++q)
      weights[q] = rule[q].weight;

    std::array<Matrix, 3> mass;
    for (unsigned int face = 0; face < 3; ++face)
      {
        const Matrix psi  = traces_on(triangle, face);
        rotations[face]   = rotation_for(psi, rule);
        const Matrix phi  = psi * rotations[0].transpose();
        const Matrix lift = as_vector(weights).asDiagonal() * phi;
        traces.insert(traces.end(), phi.data(), phi.data() + phi.size());
        lifts.insert(lifts.end(), lift.data(), lift.data() + lift.size());
        mass[face] = weighted_products(phi, weights, phi);
      }

    // With F_f the flux through face f, (phi_a, s.grad phi_b) is the sum of F_f
    // mass_f(a, b) where a has the lower degree, and else zero. The F_f add up
    // to zero.
    const auto phi = labels(degree);
    for (unsigned int a = 0; a < phi.size(); ++a)
      for (unsigned int b = 0; b < phi.size(); ++b)
        if (phi[b].first >= phi[a].first)
          {
            const bool is_lower = phi[a].second < phi[b].second;
            across.push_back(is_lower ? mass[2](a, b) : mass[0](a, b));
            along.push_back(is_lower ? mass[1](a, b) - mass[2](a, b) : 0);
          }
    across.resize(across.size() + Kernel::widest_vector);
    along.resize(across.size());
  }

  Kernel::TriangleTables
  TriangleBasis::tables() const
  {
    return {across.data(), along.data(), traces.data(), lifts.data()};
  }

  void
  TriangleBasis::to_view(const unsigned int base,
                         const double       factor,
                         const double      *rows,
                         const unsigned int n_rows,
                         double            *view) const
  {
    const double *const rotation = rotations[base].data();
    with_degree(degree, [&](const auto p) {
      constexpr unsigned int n = (p + 1) * (p + 2) / 2;
      for (unsigned int r = 0; r < n_rows; ++r)
        {
          std::array<double, n> sums = {};
          for_equal_degrees<p>([&](const unsigned int a, const unsigned int i) {
            sums[a] += rotation[a * n + i] * rows[r * n + i];
          });
#pragma GCC unroll 15
          for (unsigned int a = 0; a < n; ++a)
            view[r * n + a] = factor * sums[a];
        }
    });
  }

  void
  TriangleBasis::from_views(const double      factor,
                            const double     *views,
                            const std::size_t distance,
                            double           *field) const
  {
    with_degree(degree, [&](const auto p) {
      constexpr unsigned int n    = (p + 1) * (p + 2) / 2;
      std::array<double, n>  sums = {};
      for (unsigned int base = 0; base < 3; ++base)
        for_equal_degrees<p>([&](const unsigned int a, const unsigned int i) {
          sums[i] +=
            rotations[base].data()[a * n + i] * views[base * distance + a];
        });
#pragma GCC unroll 15
      for (unsigned int i = 0; i < n; ++i)
        field[i] = factor * sums[i];
    });
  }

  // The two linear psi are coordinates with their origin inside the cell.
  bool
  TriangleBasis::is_reversed(const CellOperators &triangle,
                             const unsigned int   face)
  {
    const auto psi = triangle.trace(face);
    return psi(0, 1) * psi(1, 2) < psi(0, 2) * psi(1, 1);
  }
} // namespace PhononGSIS::detail
