#pragma once

#include <array>
#include <cmath>
#include <functional>

namespace PhononGSIS
{
  /**
   * A point or vector in space. Directions have three components even on a 2D
   * mesh, whose points have z = 0.
   */
  struct Vector3
  {
    constexpr Vector3(const double x = 0,
                      const double y = 0,
                      const double z = 0)
      : components{{x, y, z}}
    {}

    double &
    operator[](const unsigned int d)
    {
      return components[d];
    }

    double
    operator[](const unsigned int d) const
    {
      return components[d];
    }

    Vector3 &
    operator+=(const Vector3 &v)
    {
      for (unsigned int d = 0; d < 3; ++d)
        components[d] += v[d];
      return *this;
    }

    std::array<double, 3> components;
  };

  /** A function of position, the position in metres. */
  using ScalarFunction = std::function<double(const Vector3 &)>;

  inline Vector3
  operator+(Vector3 a, const Vector3 &b)
  {
    return a += b;
  }

  inline Vector3
  operator*(const double c, const Vector3 &v)
  {
    return {c * v[0], c * v[1], c * v[2]};
  }

  inline Vector3
  operator-(const Vector3 &a, const Vector3 &b)
  {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  }

  inline bool
  operator==(const Vector3 &a, const Vector3 &b)
  {
    return a.components == b.components;
  }

  inline double
  dot(const Vector3 &a, const Vector3 &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  inline Vector3
  cross(const Vector3 &a, const Vector3 &b)
  {
    return {a[1] * b[2] - a[2] * b[1],
            a[2] * b[0] - a[0] * b[2],
            a[0] * b[1] - a[1] * b[0]};
  }

  inline double
  norm(const Vector3 &v)
  {
    return std::sqrt(dot(v, v));
  }

  inline Vector3
  normalized(const Vector3 &v)
  {
    return (1 / norm(v)) * v;
  }
} // namespace PhononGSIS
