#include "discretization/element.h"
#include "transport/kernel/kernel.h"
#include "transport/kernel/tetrahedron_basis.h"

#include <deal.II/base/polynomial.h>

#include <bitset>

namespace PhononGSIS::detail
{
  namespace
  {
    using Labels = std::array<unsigned int, 3>;
    using Faces  = std::bitset<4>;

    /** The i, j and k of each phi, ordered by the degree as the psi are. */
    std::vector<Labels>
    tetrahedron_labels(const unsigned int degree)
    {
      std::vector<Labels> all;
      for (unsigned int total = 0; total <= degree; ++total)
        for (unsigned int level = 0; level <= total; ++level)
          for (unsigned int j = 0; j <= level; ++j)
            all.push_back({{level - j, j, total - level}});
      return all;
    }

    /** Jacobi's polynomial for the weight a^alpha b^beta, made homogeneous in a and b. */
    double
    jacobi(const unsigned int degree,
           const unsigned int alpha,
           const unsigned int beta,
           const double       a,
           const double       b)
    {
      return std::pow(a + b, degree) *
             dealii::Polynomials::jacobi_polynomial_value(
               degree, alpha, beta, b / (a + b));
    }

    double
    phi_at(const dealii::Point<3> &x, const Labels &label, const Faces inflow)
    {
      // The barycentric coordinates, each zero on one of deal.II's faces. Those
      // of the base, or else of the inflow faces, are put first.
      const std::array<double, 4> by_face = {
        {x[2], x[1], x[0], 1 - x[0] - x[1] - x[2]}};
      std::vector<double> l;
      for (const bool is_first : {true, false})
        for (unsigned int face = 0; face < 4; ++face)
          if ((inflow[face] != (inflow.count() == 3)) == is_first)
            l.push_back(by_face[face]);

      const auto [i, j, k] = label;
      return inflow.count() == 2 ?
               jacobi(i, 0, 0, l[0], l[1]) * jacobi(j, 0, 0, l[2], l[3]) *
                 jacobi(k, 2 * i + 1, 2 * j + 1, l[0] + l[1], l[2] + l[3]) :
               jacobi(i, 0, 0, l[2], l[3]) *
                 jacobi(j, 2 * i + 1, 0, l[2] + l[3], l[1]) *
                 jacobi(k, 2 * (i + j + 1), 0, 1 - l[0], l[0]);
    }

    /** The psi (columns) at the points of the cell's quadrature. */
    Matrix
    psi_at_points(const Element<3> &element)
    {
      const dealii::Quadrature<3> &rule = element.cell_quadrature;
      Matrix shapes(rule.size(), element.fe->n_dofs_per_cell());
      for (unsigned int q = 0; q < shapes.rows(); ++q)
        for (unsigned int i = 0; i < shapes.cols(); ++i)
          shapes(q, i) = element.fe->shape_value(i, rule.point(q));
      const Matrix graded = shapes * element.graded_basis;
      return graded * inverse_cholesky_factor(
                        weighted_products(graded, rule.get_weights(), graded));
    }

    /** The means over a face of products of two psi, each with a mean square of 1 in the cell. */
    Matrix
    face_mass(const CellOperators &tetrahedron, const unsigned int face)
    {
      std::vector<double> weights;
      for (unsigned int k = 0; k < tetrahedron.n_face_points; ++k)
        weights.push_back(norm(tetrahedron.area_normal(face, k)));
      const Matrix mass = weighted_products(
        tetrahedron.trace(face), weights, tetrahedron.trace(face));
      return mass / mass(0, 0);
    }
  } // namespace

  // With F_f the flux out of face f, (psi_a, s.grad psi_b) is the sum of F_f
  // mass_f(a, b) where a has the lower degree, and else zero. The F_f add up to
  // zero.
  std::vector<double>
  tetrahedron_tables(const CellOperators &tetrahedron,
                     const unsigned int   degree)
  {
    const Element<3>             element(true, degree, false);
    const dealii::Quadrature<3> &rule = element.cell_quadrature;
    const Matrix                 psi  = psi_at_points(element);
    const std::vector<Labels>    all  = tetrahedron_labels(degree);

    const std::size_t n = all.size();
    Eigen::VectorXd   degrees(n);
    for (std::size_t a = 0; a < n; ++a)
      degrees[a] = all[a][0] + all[a][1] + all[a][2];
    const Matrix rise =
      degrees.transpose().replicate(n, 1) - degrees.replicate(1, n);

    std::vector<double> tables;
    const auto          append = [&](const Matrix &matrix) {
      tables.insert(tables.end(), matrix.data(), matrix.data() + matrix.size());
      tables.resize((tables.size() + Kernel::widest_vector - 1) /
                    Kernel::widest_vector * Kernel::widest_vector);
    };
    for (unsigned int bits = 0; bits < 16; ++bits)
      {
        // A direction that crosses no face has no matrix, and any basis will do.
        const Faces inflow = bits % 15 == 0 ? 1 : bits;
        Matrix      phi(psi.rows(), n);
        for (unsigned int q = 0; q < phi.rows(); ++q)
          for (std::size_t a = 0; a < n; ++a)
            phi(q, a) = phi_at(rule.point(q), all[a], inflow);
        Matrix rotation =
          (rise.array() == 0)
            .select(weighted_products(phi, rule.get_weights(), psi), 0);
        rotation.rowwise().normalize();
        append(rotation);

        const auto part_of_face = [&](const unsigned int face) -> Matrix {
          const Matrix mass = face_mass(tetrahedron, face);
          return (rise.array() > 0).select(mass, 0) -
                 (inflow[face] ? 1 : 0) * mass;
        };
        for (unsigned int face = 0; face < 3; ++face)
          append(rotation * (part_of_face(face) - part_of_face(3)) *
                 rotation.transpose());
      }
    return tables;
  }
} // namespace PhononGSIS::detail
