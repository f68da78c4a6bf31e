#pragma once

#include <phonon_gsis/base/vector3.h>

#include <vector>

namespace PhononGSIS::detail
{
  /** A box within the unit cube. */
  struct Piece
  {
    /** The point at these fractions of the box. */
    Vector3
    at(const Vector3 &t) const
    {
      return {low[0] + t[0] * (high[0] - low[0]),
              low[1] + t[1] * (high[1] - low[1]),
              low[2] + t[2] * (high[2] - low[2])};
    }

    std::array<Piece, 2>
    halves(const unsigned int axis) const
    {
      std::array<Piece, 2> result = {{*this, *this}};
      result[0].high[axis] = result[1].low[axis] = (low[axis] + high[axis]) / 2;
      return result;
    }

    Vector3 low = {0, 0, 0}, high = {1, 1, 1};
  };

  /**
   * A cell or a face as the image of the unit cube of its dimension. A simplex
   * is the cube with sides collapsed, after Duffy: (t0, t1, t2) goes to the
   * vertices' mean with the weights 1 - t0, t0 (1 - t1), t0 t1 (1 - t2) and t0
   * t1 t2.
   */
  class CubeImage
  {
  public:
    /** The @p vertices are in deal.II's order. */
    CubeImage(unsigned int dimension, const std::vector<Vector3> &vertices);

    /** The same shape on deal.II's unit cell. */
    CubeImage
    unit_cell() const;

    Vector3
    position(const Vector3 &t) const;

    /** The positions of a piece's corners, which enclose all of it. */
    std::array<Vector3, 8>
    corners_of(const Piece &piece) const;

    /** The position of a point of deal.II's unit cell. */
    Vector3
    position_of_unit_point(const Vector3 &point) const;

    /** Length, area or volume for each unit of the cube's. */
    double
    jacobian(const Vector3 &t) const;

    unsigned int dimension;
    bool         is_simplex;

  private:
    std::array<Vector3, 8> corners;
  };
} // namespace PhononGSIS::detail
