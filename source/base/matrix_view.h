#pragma once

#include "base/matrix.h"

namespace PhononGSIS::detail
{
  /** A matrix, or a block of one, in memory that another object owns. */
  struct MatrixView
  {
    MatrixView() = default;

    MatrixView(double           *entries,
               const std::size_t rows,
               const std::size_t columns)
      : entries(entries)
      , rows(rows)
      , columns(columns)
      , stride(columns)
    {}

    /** Constness is the caller's to keep. */
    MatrixView(const Matrix &matrix)
      : MatrixView(const_cast<double *>(matrix.row(0)),
                   matrix.rows(),
                   matrix.columns())
    {}

    double *
    row(const std::size_t i) const
    {
      return entries + i * stride;
    }

    MatrixView
    block(const std::size_t first_row,
          const std::size_t first_column,
          const std::size_t n_rows,
          const std::size_t n_columns) const
    {
      MatrixView part(row(first_row) + first_column, n_rows, n_columns);
      part.stride = stride;
      return part;
    }

    /** Block (i, j) of a division into squares of this size. */
    MatrixView
    square(const std::size_t i,
           const std::size_t j,
           const std::size_t size) const
    {
      return block(i * size, j * size, size, size);
    }

    void
    add(const MatrixView &other) const;

    /** M += factor A B. */
    void
    add_product(double factor, const MatrixView &a, const MatrixView &b) const;

    /** M += A^T B. */
    void
    add_transpose_times(const MatrixView &a, const MatrixView &b) const;

    /** y += factor M x. */
    void
    apply(double factor, const double *x, double *y) const;

    /** The same for each row x of @p from and y of @p to. */
    void
    apply(double factor, const MatrixView &from, const MatrixView &to) const;

    /** Throws std::runtime_error for a singular matrix. */
    void
    invert() const;

    double     *entries = nullptr;
    std::size_t rows = 0, columns = 0, stride = 0;
  };
} // namespace PhononGSIS::detail
