#include "discretization/exponents.h"
#include "discretization/integration/projection.h"
#include "input/formula.h"
#include "support/text.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  Projection::Projection(const DiscretizationBase &space,
                         const Grid               &grid,
                         Log                      &log)
    : space(space)
    , grid(grid)
    , log(log)
  {}

  Projection::Result
  Projection::onto_cells(const Data &data, const unsigned int region) const
  {
    std::vector<unsigned int> chosen;
    for (unsigned int c = 0; c < grid.cells.size(); ++c)
      if (region == no_index || grid.cells[c].region == region)
        chosen.push_back(c);

    std::vector<double> integrals;
    grid.ranks.together([&] {
      integrals = space.integrate(
        [&](const Vector3 &x) { return data.function(x) - data.offset; },
        chosen);
    });

    // The shape functions add up to 1.
    const double unit = std::pow(grid.length_unit, grid.dimension);
    std::vector<AdaptiveQuadrature::Domain> cells;
    cells.reserve(chosen.size());
    for (const unsigned int c : chosen)
      cells.push_back(
        {{grid.dimension, space.vertices(c)},
         unit * std::accumulate(integrals.begin() + space.first_dof[c],
                                integrals.begin() + space.first_dof[c + 1],
                                0.)});
    const AdaptiveQuadrature quadrature(
      data.function, data.offset, cells, grid.degree, grid.ranks);

    // All cells of one shape have their terms at the same unit points.
    std::array<std::vector<std::vector<double>>, 2> shape_values;
    for (std::size_t at = 0; at < cells.size(); ++at)
      for (std::size_t q = 0; q < quadrature.terms[at].size(); ++q)
        {
          const unsigned int c        = chosen[at];
          const auto &[point, weight] = quadrature.terms[at][q];
          auto &shapes                = shape_values[space.is_simplex(c)];
          if (shapes.size() == q)
            shapes.push_back(space.shape_values(space.is_simplex(c), point));
          double *const integral = &integrals[space.first_dof[c]];
          for (std::size_t i = 0; i < shapes[q].size(); ++i)
            integral[i] =
              (q > 0 ? integral[i] : 0) + shapes[q][i] * weight / unit;
        }

    const std::vector<double> field = grid.from_integrals(integrals);
    return {field,
            judged(data,
                   quadrature.totals,
                   unit,
                   std::inner_product(
                     field.begin(), field.end(), field.begin(), 0.))};
  }

  Projection::Result
  Projection::onto_faces(const Data                      &data,
                         const std::vector<unsigned int> &faces) const
  {
    if (data.is_constant)
      return {std::vector(faces.size() * grid.n_face_points,
                          data.function({}) - data.offset),
              {}};

    const double        unit = std::pow(grid.length_unit, grid.dimension - 1);
    std::vector<double> values;
    std::vector<AdaptiveQuadrature::Domain> domains;
    grid.ranks.together([&] {
      for (const unsigned int f : faces)
        {
          double integral = 0;
          for (unsigned int k = 0; k < grid.n_face_points; ++k)
            integral +=
              values.emplace_back(data.function(grid.point(f, k).position) -
                                  data.offset) *
              grid.point(f, k).weight;
          const Face &face = grid.faces[f];
          domains.push_back({{grid.dimension - 1,
                              space.vertices(face.cell[0], face.face_no[0])},
                             unit * integral});
        }
    });
    const AdaptiveQuadrature quadrature(
      data.function, data.offset, domains, grid.degree, grid.ranks);

    double square = 0;
    for (std::size_t i = 0; i < faces.size(); ++i)
      {
        double *const on_face = &values[i * grid.n_face_points];
        if (!quadrature.terms[i].empty())
          std::copy_n(
            fit_to_face(faces[i], domains[i].image, quadrature.terms[i])
              .begin(),
            grid.n_face_points,
            on_face);
        for (unsigned int k = 0; k < grid.n_face_points; ++k)
          square += on_face[k] * on_face[k] * grid.point(faces[i], k).weight;
      }
    return {values, judged(data, quadrature.totals, unit, square)};
  }

  std::vector<double>
  Projection::fit_to_face(
    const unsigned int                           face,
    const CubeImage                             &image,
    const std::vector<AdaptiveQuadrature::Term> &terms) const
  {
    const std::vector<Exponents> exponents =
      graded_exponents(image.dimension, grid.degree, image.is_simplex);
    const auto monomials = [&](const Vector3 &point) {
      Eigen::RowVectorXd row(exponents.size());
      for (std::size_t i = 0; i < exponents.size(); ++i)
        row(i) = std::pow(2 * point[0] - 1, exponents[i][0]) *
                 std::pow(2 * point[1] - 1, exponents[i][1]);
      return row;
    };

    std::vector<Vector3> given;
    std::vector<double>  weights;
    for (unsigned int k = 0; k < grid.n_face_points; ++k)
      {
        given.push_back(
          image.position_of_unit_point(space.unit_face_points[k]));
        weights.push_back(grid.point(face, k).weight *
                          std::pow(grid.length_unit, image.dimension));
      }

    // With the monomials M at the face's points, solve (M^T dS M) c =
    // integrals.
    Matrix                          basis(given.size(), exponents.size());
    const std::vector<unsigned int> order =
      match_points(grid.positions(face, 0), given);
    for (unsigned int k = 0; k < order.size(); ++k)
      basis.row(k) = monomials(space.unit_face_points[order[k]]);
    Eigen::RowVectorXd integrals = Eigen::RowVectorXd::Zero(exponents.size());
    for (const auto &[point, weight] : terms)
      integrals += weight * monomials(point);

    std::vector<double> values(given.size());
    add_product(1,
                basis * inverse(weighted_products(basis, weights, basis)),
                integrals.data(),
                values.data());
    return values;
  }

  AdaptiveQuadrature::Totals
  Projection::judged(const Data                &data,
                     AdaptiveQuadrature::Totals totals,
                     const double               unit,
                     const double               square) const
  {
    totals.gross /= unit;
    totals.square /= unit;
    totals.error /= unit;

    // By Pythagoras, the projection misses this much in the root mean square.
    const double kept        = grid.ranks.sum(square);
    const double most_missed = 0.2;
    if (totals.gross > 0 && totals.square > 1e-12 * data.offset * totals.gross)
      if (const double missed =
            std::sqrt(std::max(1 - kept / totals.square, 0.));
          missed > most_missed)
        log.warn(concat("the mesh cannot resolve ",
                        data.name,
                        ": its polynomials miss ",
                        rounded(100 * missed, 2),
                        "% of it in the root mean square. The total is right, "
                        "but is spread over whole cells, so the temperatures "
                        "nearby are not. Use smaller cells there."));
    if (totals.error > 1e-3 * totals.gross && totals.gross > 0)
      log.warn(concat(data.name,
                      " is too rough to integrate: its total is uncertain by ",
                      rounded(100 * totals.error / totals.gross, 2),
                      "%."));
    if (const Formula *const formula = data.function.target<Formula>();
        formula != nullptr && grid.dimension == 2 &&
        formula->expression->depends_on(2))
      log.warn(data.name +
               " depends on z, which is 0 everywhere on a 2D mesh.");
    return totals;
  }

  void
  Projection::require_effect(const Data &data, const double gross_heat) const
  {
    // In the solver's units a heat flow is the kelvins that drive it
    // ballistically.
    const Formula *const formula = data.function.target<Formula>();
    if (gross_heat < 1e-20 && (formula == nullptr || !formula->is_constant()))
      log.warn(data.name + " comes to nothing on this mesh. Check its place "
                           "and size: x, y and z are in metres.");
  }
} // namespace PhononGSIS::detail
