#include "postprocess/lattice.h"

#include <algorithm>
#include <tuple>

namespace PhononGSIS::detail
{
  namespace
  {
    using Points = std::vector<Vector3>;

    void
    add_edge_interior(const Vector3 &from,
                      const Vector3 &to,
                      const int      degree,
                      Points        &points)
    {
      for (int i = 1; i < degree; ++i)
        points.push_back(from + (1. * i / degree) * (to - from));
    }

    /** The corners of the simplex that the interior lattice points form. */
    Points
    inner_corners(const Points &corners, const int degree)
    {
      Points inner = corners;
      for (std::size_t i = 0; i < corners.size(); ++i)
        for (const Vector3 &other : corners)
          inner[i] += (1. / degree) * (other - corners[i]);
      return inner;
    }

    /** Corners, edges, faces, then the interior as a smaller simplex. */
    void
    add_simplex(const Points &corners, const int degree, Points &points)
    {
      if (degree < 0)
        return;
      points.insert(points.end(),
                    corners.begin(),
                    degree > 0 ? corners.end() : corners.begin() + 1);
      if (degree == 0)
        return;

      for (unsigned int i = 0; i < 3; ++i)
        add_edge_interior(corners[i], corners[(i + 1) % 3], degree, points);
      if (corners.size() == 4)
        {
          for (unsigned int i = 0; i < 3; ++i)
            add_edge_interior(corners[i], corners[3], degree, points);
          for (const auto &[a, b, c] :
               {std::tuple{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}})
            add_simplex(
              inner_corners({corners[a], corners[b], corners[c]}, degree),
              degree - 3,
              points);
        }
      add_simplex(inner_corners(corners, degree),
                  degree - static_cast<int>(corners.size()),
                  points);
    }

    /**
     * The corners, edges, faces and interior of a hypercube in VTK's order.
     * Each letter gives one coordinate: 0, 1, or * for the values between.
     */
    Points
    hypercube_points(const unsigned int dimension, const unsigned int degree)
    {
      const std::vector<std::string>
        square =
          {"000", "100", "110", "010", "*00", "1*0", "*10", "0*0", "**0"},
        cube = {"000", "100", "110", "010", "001", "101", "111", "011", "*00",
                "1*0", "*10", "0*0", "*01", "1*1", "*11", "0*1", "00*", "10*",
                "01*", "11*", "0**", "1**", "*0*", "*1*", "**0", "**1", "***"};

      const auto coordinates = [&](const char letter) {
        std::vector<double> values;
        if (letter != '*')
          values.push_back(letter - '0');
        for (unsigned int i = 1; letter == '*' && i < degree; ++i)
          values.push_back(1. * i / degree);
        return values;
      };
      Points points;
      for (const std::string &part : dimension == 2 ? square : cube)
        for (const double z : coordinates(part[2]))
          for (const double y : coordinates(part[1]))
            for (const double x : coordinates(part[0]))
              points.emplace_back(x, y, z);
      return points;
    }
  } // namespace

  std::vector<Vector3>
  lattice_points(const unsigned int dimension,
                 const bool         simplex,
                 const unsigned int degree)
  {
    if (!simplex)
      return hypercube_points(dimension, degree);
    Points corners = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, points;
    corners.resize(dimension + 1);
    add_simplex(corners, degree, points);
    return points;
  }

  Lattice::Lattice(const DiscretizationBase &space)
    : space(space)
  {
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      if (const bool simplex = space.is_simplex(cell); points[simplex].empty())
        {
          const Points &unit = points[simplex] =
            lattice_points(space.dimension, simplex, space.degree);
          interpolation[simplex] = Matrix(unit.size(), unit.size());
          for (std::size_t i = 0; i < unit.size(); ++i)
            interpolation[simplex].row(i) =
              as_vector(space.shape_values(simplex, unit[i]));
        }
  }

  std::vector<double>
  Lattice::values(const std::vector<double> &field) const
  {
    std::vector<double> result(field.size());
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      add_product(1,
                  interpolation[space.is_simplex(cell)],
                  &field[space.first_dof[cell]],
                  &result[space.first_dof[cell]]);
    return result;
  }

  std::vector<Vector3>
  Lattice::positions() const
  {
    std::vector<Vector3> result;
    result.reserve(space.first_dof.back());
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      for (const Vector3 &point : points[space.is_simplex(cell)])
        result.push_back(space.position({cell, point}));
    return result;
  }
} // namespace PhononGSIS::detail
