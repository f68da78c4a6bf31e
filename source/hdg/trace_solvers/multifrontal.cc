#include <phonon_gsis/base/runtime.h>

#include "hdg/trace_solvers/multifrontal.h"
#include "support/parallel.h"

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
           MatrixView                       packed)
    {
      for (Eigen::Index i = 0; i < all.rows(); ++i)
        for (std::size_t f = 0; f < faces.size(); ++f)
          std::copy_n(&all(i, faces[f] * size), size, &packed(i, f * size));
    }

    void
    scatter(const MatrixView                &packed,
            const std::vector<unsigned int> &faces,
            const std::size_t                size,
            MatrixView                       all)
    {
      for (Eigen::Index i = 0; i < all.rows(); ++i)
        for (std::size_t f = 0; f < faces.size(); ++f)
          std::copy_n(&packed(i, f * size), size, &all(i, faces[f] * size));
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
    for (std::size_t i = 0; i < fronts.size(); ++i)
      {
        const std::size_t n = factors[i].n =
                            fronts[i].pivots.size() * block_size,
                          m = factors[i].m =
                            fronts[i].border.size() * block_size;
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
    Factors &f = factors[index];
    f.backward =
      std::exchange(next.backward, next.backward + f.n * (f.m + f.n));
    for (const unsigned int child : fronts[index].children)
      lay_out(child, next);
    f.forward     = std::exchange(next.forward, next.forward + f.m * f.n);
    f.first_value = std::exchange(n_values, n_values + f.n + f.m);
  }

  Eigen::Map<Matrix>
  Multifrontal::values_of(const unsigned int front,
                          const Eigen::Index n_vectors)
  {
    const Factors &f = factors[front];
    return {values.data() + f.first_value * n_vectors, n_vectors, f.n + f.m};
  }

  /**
   * Calls @p work(position among the children, their depth); near the root, on
   * threads.
   */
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
    const std::size_t n = front.pivots.size(), size = block_size;
    Matrix            rest  = Matrix::Zero(f.m, f.m);
    const auto        block = [&](const std::size_t i,
                           const std::size_t j) -> MatrixView {
      Eigen::Map<Matrix> part =
        i < n ? (j < n ? f.inverse() : f.upper()) :
                       (j < n ? f.lower() : Eigen::Map<Matrix>(rest.data(), f.m, f.m));
      return part.block(
        (i < n ? i : i - n) * size, (j < n ? j : j - n) * size, size, size);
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
            block(places[i], places[j]) +=
              update.block(i * size, j * size, size, size);
      }
    return rest;
  }

  /**
   * Returns D - C A^-1 B: what the front and those below it add to its border.
   */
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

    const Factors     &f    = factors[index];
    const Eigen::Index band = 256;
    f.inverse()             = inverse(f.inverse());
    parallel_for(
      f.n > 0 ? (f.m + band - 1) / band : 0, [&](const Eigen::Index b) {
        const Eigen::Index rows = std::min(band, f.m - b * band);
        const Matrix       product =
          f.lower().middleRows(b * band, rows) * f.inverse();
        f.lower().middleRows(b * band, rows) = product;
        update.middleRows(b * band, rows).noalias() -= product * f.upper();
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

    Eigen::Map<Matrix> own = values_of(index, vectors.rows());
    own.setZero();
    gather(vectors,
           front.pivots.empty() ? front.border : front.pivots,
           block_size,
           own);
    for (const unsigned int child : front.children)
      for (Eigen::Index i = 0; i < own.rows(); ++i)
        {
          const double *from =
            values_of(child, own.rows()).row(i).data() + factors[child].n;
          for (const unsigned int place : factors[child].places)
            for (std::size_t j = 0; j < block_size; ++j)
              own(i, place * block_size + j) += *from++;
        }

    const Factors &f = factors[index];
    add_products(-1, f.lower(), own.leftCols(f.n), own.rightCols(f.m));
  }

  void
  Multifrontal::backward(const unsigned int index,
                         const unsigned int depth,
                         const MatrixView  &vectors)
  {
    const Front       &front = fronts[index];
    const Factors     &f     = factors[index];
    Eigen::Map<Matrix> own   = values_of(index, vectors.rows());
    if (front.pivots.empty())
      scatter(own, front.border, block_size, vectors);
    else
      {
        gather(vectors, front.border, block_size, own.rightCols(f.m));
        add_products(-1, f.upper(), own.rightCols(f.m), own.leftCols(f.n));
        Matrix solutions = Matrix::Zero(own.rows(), f.n);
        add_products(1, f.inverse(), own.leftCols(f.n), solutions);
        scatter(solutions, front.pivots, block_size, vectors);
      }

    for_each_child(
      index, depth, [&](const std::size_t c, const unsigned int below) {
        backward(front.children[c], below, vectors);
      });
  }

  Eigen::Map<Matrix>
  Multifrontal::forward(const MatrixView &vectors)
  {
    values.resize(std::max(values.size(), n_values * vectors.rows()));
    forward(fronts.size() - 1, 0, vectors);
    return values_of(fronts.size() - 1, vectors.rows());
  }

  void
  Multifrontal::backward(const MatrixView &vectors)
  {
    backward(fronts.size() - 1, 0, vectors);
  }
} // namespace PhononGSIS::detail
