#include "discretization/integration/cube_image.h"

namespace PhononGSIS::detail
{
  CubeImage::CubeImage(const unsigned int          dimension,
                       const std::vector<Vector3> &vertices)
    : dimension(dimension)
    , is_simplex(vertices.size() < 1U << dimension)
  {
    // A corner of the cube goes to the vertex whose number is that of its
    // leading coordinates that are 1.
    for (unsigned int c = 0; c < 1U << dimension; ++c)
      corners[c] = vertices[is_simplex ? __builtin_ctz(~c) : c];
  }

  CubeImage
  CubeImage::unit_cell() const
  {
    std::vector<Vector3> vertices(is_simplex ? dimension + 1 : 1U << dimension);
    for (unsigned int v = 0; v < vertices.size(); ++v)
      for (unsigned int d = 0; d < dimension; ++d)
        vertices[v][d] = is_simplex ? v == d + 1 : v >> d & 1U;
    return {dimension, vertices};
  }

  // In this form a coordinate that all vertices share comes out exactly.
  Vector3
  CubeImage::position(const Vector3 &t) const
  {
    std::array<Vector3, 8> x = corners;
    for (unsigned int d = dimension; d-- > 0;)
      for (unsigned int c = 0; c < 1U << d; ++c)
        x[c] += t[d] * (x[c + (1U << d)] - x[c]);
    return x[0];
  }

  std::array<Vector3, 8>
  CubeImage::corners_of(const Piece &piece) const
  {
    std::array<Vector3, 8> x = corners;
    for (unsigned int d = 0; d < dimension; ++d)
      for (unsigned int c = 0; c < 1U << dimension; ++c)
        if (const unsigned int other = c | 1U << d; other != c)
          {
            const Vector3 edge = x[other] - x[c];
            x[other]           = x[c] + piece.high[d] * edge;
            x[c] += piece.low[d] * edge;
          }
    return x;
  }

  Vector3
  CubeImage::position_of_unit_point(const Vector3 &point) const
  {
    if (!is_simplex)
      return position(point);
    Vector3 x = corners[0];
    for (unsigned int d = 0; d < dimension; ++d)
      x += point[d] * (corners[(2U << d) - 1] - corners[0]);
    return x;
  }

  double
  CubeImage::jacobian(const Vector3 &t) const
  {
    std::array<Vector3, 3> tangents;
    for (unsigned int d = 0; d < dimension; ++d)
      {
        Vector3 from = t, to = t;
        from[d]     = 0;
        to[d]       = 1;
        tangents[d] = position(to) - position(from);
      }
    const Vector3 area = cross(tangents[0], tangents[1]);
    return dimension == 1 ? norm(tangents[0]) :
           dimension == 2 ? norm(area) :
                            std::abs(dot(area, tangents[2]));
  }
} // namespace PhononGSIS::detail
