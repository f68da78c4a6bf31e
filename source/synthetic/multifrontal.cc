#include <phonon_gsis/base/runtime.h>

#include "base/parallel.h"
#include "synthetic/multifrontal.h"

#include <algorithm>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    /** Copy some faces' blocks from each row of @p all, one after another. */
    void
    gather(const MatrixView                &all,
           const std::vector<unsigned int> &faces,
           const std::size_t                size,
           const MatrixView                &packed)
    {
      for (std::size_t i = 0; i < all.rows; ++i)
        for (std::size_t f = 0; f < faces.size(); ++f)
          std::copy_n(
            all.row(i) + faces[f] * size, size, packed.row(i) + f * size);
    }

    void
    scatter(const MatrixView                &packed,
            const std::vector<unsigned int> &faces,
            const std::size_t                size,
            const MatrixView                &all)
    {
      for (std::size_t i = 0; i < all.rows; ++i)
        for (std::size_t f = 0; f < faces.size(); ++f)
          std::copy_n(
            packed.row(i) + f * size, size, all.row(i) + faces[f] * size);
    }
  } // namespace

  Multifrontal::Multifrontal(const TraceMatrix               &matrix,
                             const std::vector<unsigned int> &kept,
                             Matrix                          &complement)
    : block_size(matrix.block_size)
    , fronts(make_front_tree(matrix, kept))
    , factors(fronts.size())
  {
    std::size_t n_forward = 0, n_backward = 0;
    for (const Front &front : fronts)
      {
        const std::size_t n = front.pivots.size() * block_size,
                          m = front.border.size() * block_size;
        n_forward += m * n;
        n_backward += n * (m + n);
      }
    storage = LargeArray(n_forward + n_backward);
    Cursors next{storage.data(), storage.data() + n_forward};
    lay_out(fronts.size() - 1, next);
    complement = factor(fronts.size() - 1, 0, matrix);
  }

  void
  Multifrontal::lay_out(const unsigned int index, Cursors &next)
  {
    const auto take =
      [](double *&cursor, const std::size_t rows, const std::size_t columns) {
        return MatrixView(
          std::exchange(cursor, cursor + rows * columns), rows, columns);
      };
    const Front      &front = fronts[index];
    const std::size_t n     = front.pivots.size() * block_size,
                      m     = front.border.size() * block_size;
    Factors &f              = factors[index];
    f.upper                 = take(next.backward, n, m);
    f.inverse               = take(next.backward, n, n);
    for (const unsigned int child : front.children)
      lay_out(child, next);
    f.lower       = take(next.forward, m, n);
    f.first_value = std::exchange(n_values, n_values + n + m);
  }

  MatrixView
  Multifrontal::values_of(const unsigned int front, const std::size_t n_vectors)
  {
    const Factors &f = factors[front];
    return {values.data() + f.first_value * n_vectors,
            n_vectors,
            f.lower.columns + f.lower.rows};
  }

  /** Calls @p work(position among the children, their depth); near the root, on
   * threads. */
  template <typename Work>
  void
  Multifrontal::for_each_child(const unsigned int front,
                               const unsigned int depth,
                               const Work        &work) const
  {
    const std::size_t n = fronts[front].children.size();
    if (n > 1 && depth < 30 && 1U << depth < 8 * thread_count())
      parallel_for(n, [&](const std::size_t i) { work(i, depth + 1); });
    else
      for (std::size_t i = 0; i < n; ++i)
        work(i, depth);
  }

  Matrix
  Multifrontal::assemble(const unsigned int  index,
                         const TraceMatrix  &matrix,
                         std::vector<Matrix> updates)
  {
    const Front                         &front = fronts[index];
    std::map<unsigned int, unsigned int> place;
    for (const std::vector<unsigned int> *faces :
         {&front.pivots, &front.border})
      for (const unsigned int face : *faces)
        place.emplace(face, place.size());

    const Factors    &f = factors[index];
    const std::size_t n = front.pivots.size();
    Matrix            rest(f.lower.rows, f.lower.rows);
    const auto        block = [&](const std::size_t i, const std::size_t j) {
      const MatrixView part =
        i < n ? (j < n ? f.inverse : f.upper) : (j < n ? f.lower : rest);
      return part.square(i < n ? i : i - n, j < n ? j : j - n, block_size);
    };

    // A block goes to the front that eliminates the first of its two faces.
    const bool is_root = front.pivots.empty();
    for (const unsigned int face : is_root ? front.border : front.pivots)
      for (const unsigned int other : matrix.neighbors(face))
        if (const auto column = place.find(other); column != place.end())
          {
            matrix.add_block(face, other, block(place[face], column->second));
            if (!is_root && column->second >= n)
              matrix.add_block(other, face, block(column->second, place[face]));
          }

    for (std::size_t c = 0; c < updates.size(); ++c)
      {
        const Matrix               update = std::move(updates[c]);
        std::vector<unsigned int> &places = factors[front.children[c]].places;
        for (const unsigned int face : fronts[front.children[c]].border)
          places.push_back(place.at(face));
        for (std::size_t i = 0; i < places.size(); ++i)
          for (std::size_t j = 0; j < places.size(); ++j)
            block(places[i], places[j])
              .add(MatrixView(update).square(i, j, block_size));
      }
    return rest;
  }

  /** Returns what the front and those below it add to its border. */
  Matrix
  Multifrontal::factor(const unsigned int index,
                       const unsigned int depth,
                       const TraceMatrix &matrix)
  {
    const Front        &front = fronts[index];
    std::vector<Matrix> updates(front.children.size());
    for_each_child(
      index, depth, [&](const std::size_t c, const unsigned int below) {
        updates[c] = factor(front.children[c], below, matrix);
      });
    Matrix update = assemble(index, matrix, std::move(updates));

    const Factors    &f = factors[index];
    const std::size_t n = f.lower.columns, m = f.lower.rows, band = 256;
    f.inverse.invert();
    parallel_for((m + band - 1) / band, [&](const std::size_t b) {
      const std::size_t rows  = std::min(band, m - b * band);
      const MatrixView  lower = f.lower.block(b * band, 0, rows, n);
      Matrix            product(rows, n);
      MatrixView(product).add_product(1, lower, f.inverse);
      std::copy_n(product.row(0), rows * n, lower.entries);
      MatrixView(update)
        .block(b * band, 0, rows, m)
        .add_product(-1, lower, f.upper);
    });
    return update;
  }

  void
  Multifrontal::forward(const unsigned int index,
                        const unsigned int depth,
                        const MatrixView  &vectors)
  {
    const Front &front = fronts[index];
    for_each_child(
      index, depth, [&](const std::size_t c, const unsigned int below) {
        forward(front.children[c], below, vectors);
      });

    const MatrixView own = values_of(index, vectors.rows);
    std::fill(own.row(0), own.row(own.rows), 0.);
    gather(vectors,
           front.pivots.empty() ? front.border : front.pivots,
           block_size,
           own);
    for (const unsigned int child : front.children)
      for (std::size_t i = 0; i < own.rows; ++i)
        {
          const double *from =
            values_of(child, own.rows).row(i) + factors[child].inverse.rows;
          for (const unsigned int place : factors[child].places)
            for (std::size_t j = 0; j < block_size; ++j)
              own.row(i)[place * block_size + j] += *from++;
        }

    const MatrixView &lower = factors[index].lower;
    lower.apply(-1,
                own.block(0, 0, own.rows, lower.columns),
                own.block(0, lower.columns, own.rows, lower.rows));
  }

  void
  Multifrontal::backward(const unsigned int index,
                         const unsigned int depth,
                         const MatrixView  &vectors)
  {
    const Front     &front  = fronts[index];
    const Factors   &f      = factors[index];
    const MatrixView own    = values_of(index, vectors.rows),
                     pivots = own.block(0, 0, own.rows, f.upper.rows),
                     border =
                       own.block(0, f.upper.rows, own.rows, f.upper.columns);
    if (front.pivots.empty())
      scatter(border, front.border, block_size, vectors);
    else
      {
        gather(vectors, front.border, block_size, border);
        f.upper.apply(-1, border, pivots);
        Matrix solutions(pivots.rows, pivots.columns);
        f.inverse.apply(1, pivots, solutions);
        scatter(solutions, front.pivots, block_size, vectors);
      }

    for_each_child(
      index, depth, [&](const std::size_t c, const unsigned int below) {
        backward(front.children[c], below, vectors);
      });
  }

  MatrixView
  Multifrontal::forward(const MatrixView &vectors)
  {
    values.resize(std::max(values.size(), n_values * vectors.rows));
    forward(fronts.size() - 1, 0, vectors);
    return values_of(fronts.size() - 1, vectors.rows);
  }

  void
  Multifrontal::backward(const MatrixView &vectors)
  {
    backward(fronts.size() - 1, 0, vectors);
  }
} // namespace PhononGSIS::detail
