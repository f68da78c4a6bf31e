#include <phonon_gsis/base/runtime.h>

#include "base/parallel.h"
#include "synthetic/multifrontal.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  Multifrontal::Multifrontal(TraceMatrix                      matrix,
                             const std::vector<unsigned int> &kept,
                             Matrix                          &complement)
    : block_size(matrix[0].begin()->second.rows())
    , fronts(make_front_tree(matrix, kept))
    , factors(fronts.size())
  {
    complement = factor(fronts.size() - 1, 0, matrix);
  }

  /** Calls @p work(position among the children, their depth); near the root, on
   * threads. */
  void
  Multifrontal::for_each_child(
    const unsigned int                                    front,
    const unsigned int                                    depth,
    const std::function<void(std::size_t, unsigned int)> &work) const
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
                         TraceMatrix        &matrix,
                         std::vector<Matrix> updates)
  {
    const Front                         &front = fronts[index];
    std::map<unsigned int, unsigned int> place;
    for (const std::vector<unsigned int> *faces :
         {&front.pivots, &front.border})
      for (const unsigned int face : *faces)
        place.emplace(face, place.size());

    // A block goes to the front that eliminates the first of its two faces.
    Matrix     dense(place.size() * block_size, place.size() * block_size);
    const bool is_root = front.pivots.empty();
    for (const unsigned int face : is_root ? front.border : front.pivots)
      for (const auto &[other, block] : matrix[face])
        if (const auto column = place.find(other); column != place.end())
          {
            dense.add(
              1, block, place[face] * block_size, column->second * block_size);
            if (!is_root && column->second >= front.pivots.size())
              dense.add(1,
                        matrix[other].at(face),
                        column->second * block_size,
                        place[face] * block_size);
          }
    for (const unsigned int face : front.pivots)
      matrix[face].clear();

    for (std::size_t c = 0; c < updates.size(); ++c)
      {
        const Matrix               update = std::move(updates[c]);
        std::vector<unsigned int> &places = factors[front.children[c]].places;
        for (const unsigned int face : fronts[front.children[c]].border)
          places.push_back(place.at(face));
        for (std::size_t i = 0; i < update.rows(); ++i)
          {
            const double *from = update.row(i);
            double *const row =
              dense.row(places[i / block_size] * block_size + i % block_size);
            for (const unsigned int column : places)
              for (std::size_t j = 0; j < block_size; ++j)
                row[column * block_size + j] += *from++;
          }
      }
    return dense;
  }

  /** Returns what the front and those below it add to its border. */
  Matrix
  Multifrontal::factor(const unsigned int index,
                       const unsigned int depth,
                       TraceMatrix       &matrix)
  {
    const Front        &front = fronts[index];
    std::vector<Matrix> updates(front.children.size());
    for_each_child(
      index, depth, [&](const std::size_t c, const unsigned int below) {
        updates[c] = factor(front.children[c], below, matrix);
      });
    Matrix dense = assemble(index, matrix, std::move(updates));

    Factors          &f = factors[index];
    const std::size_t n = front.pivots.size() * block_size,
                      m = front.border.size() * block_size;
    f.values.resize(n + m);
    if (n == 0)
      return dense;
    f.inverse = dense.block(0, 0, n, n).inverse();
    if (m == 0)
      return {};
    f.upper = f.inverse * dense.block(0, n, n, m);
    f.lower = dense.block(n, 0, m, n);

    Matrix            update = dense.block(n, n, m, m);
    const std::size_t band   = 512;
    parallel_for((m + band - 1) / band, [&](const std::size_t b) {
      update.subtract_product(
        f.lower, f.upper, b * band, std::min(band, m - b * band));
    });
    return update;
  }

  void
  Multifrontal::forward(const unsigned int index,
                        const unsigned int depth,
                        double            *vector)
  {
    const Front &front = fronts[index];
    for_each_child(
      index, depth, [&](const std::size_t c, const unsigned int below) {
        forward(front.children[c], below, vector);
      });

    Factors &f = factors[index];
    std::fill(f.values.begin(), f.values.end(), 0.);
    const std::vector<unsigned int> &own =
      front.pivots.empty() ? front.border : front.pivots;
    for (std::size_t p = 0; p < own.size(); ++p)
      std::copy_n(
        vector + own[p] * block_size, block_size, &f.values[p * block_size]);
    for (const unsigned int child : front.children)
      {
        const double *from =
          factors[child].values.data() + factors[child].inverse.rows();
        for (const unsigned int place : factors[child].places)
          for (std::size_t j = 0; j < block_size; ++j)
            f.values[place * block_size + j] += *from++;
      }

    const std::size_t n = f.inverse.rows();
    if (n == 0)
      return;
    const std::vector<double> rhs(f.values.begin(), f.values.begin() + n);
    std::fill_n(f.values.begin(), n, 0.);
    f.inverse.apply(1, rhs.data(), f.values.data());
    if (!front.border.empty())
      f.lower.apply(-1, f.values.data(), &f.values[n]);
  }

  void
  Multifrontal::backward(const unsigned int index,
                         const unsigned int depth,
                         double            *vector)
  {
    const Front      &front = fronts[index];
    Factors          &f     = factors[index];
    const std::size_t n     = f.inverse.rows();
    for (std::size_t b = 0; b < front.border.size(); ++b)
      std::copy_n(vector + front.border[b] * block_size,
                  block_size,
                  &f.values[n + b * block_size]);
    if (f.upper.rows() > 0)
      f.upper.apply(-1, &f.values[n], f.values.data());
    for (std::size_t p = 0; p < front.pivots.size(); ++p)
      std::copy_n(&f.values[p * block_size],
                  block_size,
                  vector + front.pivots[p] * block_size);

    for_each_child(
      index, depth, [&](const std::size_t c, const unsigned int below) {
        backward(front.children[c], below, vector);
      });
  }

  std::vector<double>
  Multifrontal::forward(std::vector<double> &vector)
  {
    forward(fronts.size() - 1, 0, vector.data());
    return factors.back().values;
  }

  void
  Multifrontal::backward(const std::vector<double> &kept_values,
                         std::vector<double>       &vector)
  {
    const std::vector<unsigned int> &kept = fronts.back().border;
    for (std::size_t b = 0; b < kept.size(); ++b)
      std::copy_n(&kept_values[b * block_size],
                  block_size,
                  &vector[kept[b] * block_size]);
    backward(fronts.size() - 1, 0, vector.data());
  }
} // namespace PhononGSIS::detail
