#include "support/gauss_rule.h"
#include "transport/kernel/line_basis.h"

#include <Eigen/Eigenvalues>
#include <map>

namespace PhononGSIS::detail
{
  namespace
  {
    /** A cell that is so nearly a parallelepiped counts as one. Gmsh places its nodes no better. */
    constexpr double negligible_distortion = 1e-10;

    /** The extra digits are lost in combining the eigenvectors. */
    using Precise = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;

    Precise
    upwind_matrix(const int m)
    {
      Precise matrix(m, m);
      for (int i = 0; i < m; ++i)
        for (int j = 0; j < m; ++j)
          matrix(i, j) = std::sqrt((2.L * i + 1) * (2 * j + 1)) *
                         (i < j || (i + j) % 2 == 0 ? 1 : -1);
      return matrix;
    }

    /**
 * The real and imaginary parts of the eigenvectors, each combined with those before so that it starts
 * with zeros and a one. They are best conditioned with the least imaginary eigenvalue first.
 */
    Precise
    schur_vectors(const Precise &matrix)
    {
      const Eigen::EigenSolver<Precise>   solver(matrix);
      const Eigen::Index                  m = matrix.rows();
      std::map<long double, Eigen::Index> order;
      for (Eigen::Index i = 0; i < m; ++i)
        if (const long double imaginary = solver.eigenvalues()[i].imag();
            imaginary >= 0)
          order[imaginary > 0 ? imaginary : infinity] = i;

      Precise      vectors = Precise::Zero(m, m);
      Eigen::Index first   = 0;
      for (const auto &[imaginary, i] : order)
        {
          Eigen::Matrix<std::complex<long double>, Eigen::Dynamic, 1> vector =
            solver.eigenvectors().col(i);
          for (Eigen::Index j = 0; j < first; ++j)
            vector -= vector[j] / vectors(j, j) * vectors.col(j);
          vector *= 1.L / vector[first];
          vectors.col(first++) = vector.real();
          if (first < m)
            vectors.col(first++) = vector.imag();
        }
      return vectors;
    }
  } // namespace

  LineBasis::LineBasis(const unsigned int degree)
    : at_points(degree + 1, degree + 1)
    , projection(degree + 1, degree + 1)
    , at_ends(2, degree + 1)
  {
    const Precise matrix  = upwind_matrix(degree + 1),
                  vectors = schur_vectors(matrix),
                  inverse = vectors.triangularView<Eigen::Lower>().solve(
                    Precise::Identity(degree + 1, degree + 1));
    to_schur   = inverse.cast<double>();
    from_schur = vectors.cast<double>();
    schur_form = Precise(inverse * matrix * vectors).cast<double>();

    const std::vector<QuadratureNode> rule = gauss_legendre(degree + 1, 1);
    for (unsigned int i = 0; i <= degree; ++i)
      {
        const double norm = std::sqrt(2. * i + 1);
        at_ends.col(i) << (i % 2 == 0 ? norm : -norm), norm;
        for (unsigned int q = 0; q <= degree; ++q)
          {
            at_points(q, i)  = norm * std::legendre(i, 2 * rule[q].x - 1);
            projection(i, q) = rule[q].weight * at_points(q, i);
          }
      }
  }

  Kernel::LineTables
  LineBasis::tables() const
  {
    return {to_schur.data(),
            from_schur.data(),
            schur_form.data(),
            at_points.data(),
            projection.data(),
            at_ends.data()};
  }

  // The linear psi are the coordinates, and tell where a point lies. The cell is
  // a parallelepiped if n dS has the same density all over opposite faces.
  std::vector<unsigned char>
  LineBasis::point_order(const CellOperators &cell,
                         const unsigned int   dimension) const
  {
    if (cell.n_faces != 2 * dimension)
      return {};

    const unsigned int         n = cell.n_face_points;
    std::vector<unsigned char> order(cell.n_faces * n);
    Vector3                    first;
    for (unsigned int face = 0; face < cell.n_faces; ++face)
      for (unsigned int k = 0; k < n; ++k)
        {
          Eigen::Index place  = 0;
          double       weight = face % 2 == 0 ? -1 : 1;
          for (unsigned int e = dimension; e-- > 0;)
            if (Eigen::Index q = 0; e != face / 2)
              {
                (at_points.col(1).array() -
                 cell.trace(face)(k, 1 + e) / cell.trace(face)(k, 0))
                  .abs()
                  .minCoeff(&q);
                place = place * at_points.rows() + q;
                weight *= projection(0, q);
              }
          order[face * n + place] = k;

          const Vector3 density = 1 / weight * cell.area_normal(face, k);
          if (face % 2 == 0 && k == 0)
            first = density;
          if (norm(density - first) > negligible_distortion * norm(first))
            return {};
        }
    return order;
  }
} // namespace PhononGSIS::detail
