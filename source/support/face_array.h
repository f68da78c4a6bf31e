#pragma once

#include <deal.II/base/exceptions.h>

#include <vector>

namespace PhononGSIS::detail
{
  /**
   * The layout of all values on faces: a row for each face or use of a face, in
   * it the face's quadrature points, and at each point @p width numbers, such
   * as one for each mode. This class only points to them.
   */
  template <typename Number>
  struct FaceView
  {
    /** The numbers at point @p k of a row. Those of the later points follow. */
    Number *
    operator()(const std::size_t row, const unsigned int k = 0) const
    {
      AssertIndexRange(row, n_rows);
      AssertIndexRange(k, n_points);
      return data + (row * n_points + k) * width;
    }

    /** So many rows from @p first. */
    FaceView
    rows(const std::size_t first, const std::size_t count) const
    {
      AssertIndexRange(first + count, n_rows + 1);
      return {data + first * row_size(), count, n_points, width};
    }

    std::size_t
    row_size() const
    {
      return std::size_t(n_points) * width;
    }

    std::size_t
    size() const
    {
      return n_rows * row_size();
    }

    operator FaceView<const Number>() const
    {
      return {data, n_rows, n_points, width};
    }

    Number      *data;
    std::size_t  n_rows;
    unsigned int n_points, width;
  };

  using FaceValues      = FaceView<double>;
  using ConstFaceValues = FaceView<const double>;

  /** Values in that layout, which start as zeros. */
  class FaceArray : public FaceValues
  {
  public:
    FaceArray(const std::size_t  n_rows,
              const unsigned int n_points,
              const unsigned int width)
      : FaceValues{nullptr, n_rows, n_points, width}
      , values(size())
    {
      data = values.data();
    }

    FaceArray(FaceArray &&) = default;

    std::vector<double> values;
  };
} // namespace PhononGSIS::detail
