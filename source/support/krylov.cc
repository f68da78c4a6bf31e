#include "support/krylov.h"
#include "support/parallel.h"

#include <algorithm>
#include <cmath>

extern "C" {
double
ddot_(const int    *n,
      const double *x,
      const int    *x_stride,
      const double *y,
      const int    *y_stride);

void
daxpy_(const int    *n,
       const double *a,
       const double *x,
       const int    *x_stride,
       double       *y,
       const int    *y_stride);
}

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * A chunk of one vector stays in the fastest cache while the basis streams
     * by.
     */
    constexpr std::size_t chunk       = 2048;
    const int             unit_stride = 1;

    std::size_t
    n_chunks(const std::size_t size)
    {
      return (size + chunk - 1) / chunk;
    }

    template <typename Work>
    void
    for_each_chunk(const std::size_t size, const Work &work)
    {
      parallel_for(n_chunks(size), [&](const std::size_t c) {
        work(c, c * chunk, static_cast<int>(std::min(chunk, size - c * chunk)));
      });
    }

    /** The products of @p v with @p n vectors. */
    std::vector<double>
    products(const Communicator        &ranks,
             const std::vector<double> &v,
             const std::vector<double> *others,
             const std::size_t          n)
    {
      std::vector<double> parts(n_chunks(v.size()) * n), result(n);
      for_each_chunk(
        v.size(),
        [&](const std::size_t c, const std::size_t first, const int length) {
          for (std::size_t i = 0; i < n; ++i)
            parts[c * n + i] = ddot_(&length,
                                     &v[first],
                                     &unit_stride,
                                     &others[i][first],
                                     &unit_stride);
        });
      for (std::size_t i = 0; i < parts.size(); ++i)
        result[i % n] += parts[i];
      ranks.sum(result);
      return result;
    }

    /** v += sum of factors[i] vectors[i]. */
    void
    add_combination(const std::vector<double>              &factors,
                    const std::vector<std::vector<double>> &vectors,
                    std::vector<double>                    &v)
    {
      for_each_chunk(
        v.size(),
        [&](std::size_t /*chunk*/, const std::size_t first, const int length) {
          for (std::size_t i = 0; i < factors.size(); ++i)
            daxpy_(&length,
                   &factors[i],
                   &vectors[i][first],
                   &unit_stride,
                   &v[first],
                   &unit_stride);
        });
    }
  } // namespace

  std::vector<double>
  combination(const std::vector<double>              &factors,
              const std::vector<std::vector<double>> &vectors,
              const std::size_t                       size)
  {
    std::vector<double> sum(size);
    add_combination(factors, vectors, sum);
    return sum;
  }

  GmresCycle::GmresCycle(const Communicator &ranks, Vector r)
    : ranks(ranks)
    , first_residual(append(std::move(r)))
  {
    rotated_rhs = {first_residual};
  }

  double
  GmresCycle::append(Vector v)
  {
    const double length = std::sqrt(products(ranks, v, &v, 1)[0]),
                 factor = length > 0 ? 1 / length : 0;
    for (double &value : v)
      value *= factor;
    vectors.push_back(std::move(v));
    return length;
  }

  void
  GmresCycle::orthogonalize(Vector &v, Vector &amounts) const
  {
    Vector found = products(ranks, v, vectors.data(), vectors.size());
    for (std::size_t i = 0; i < found.size(); ++i)
      {
        amounts[i] += found[i];
        found[i] = -found[i];
      }
    add_combination(found, vectors, v);
  }

  void
  GmresCycle::extend(Vector image)
  {
    // Classical Gram-Schmidt needs one message, but loses orthogonality as the
    // square of the progress made. From then on it is done twice.
    Vector column(vectors.size());
    orthogonalize(image, column);
    if (residual() < 1e-3 * first_residual)
      orthogonalize(image, column);
    const double below = append(std::move(image));

    for (std::size_t i = 0; i < rotations.size(); ++i)
      {
        const auto [cosine, sine] = rotations[i];
        std::tie(column[i], column[i + 1]) =
          std::pair(cosine * column[i] + sine * column[i + 1],
                    cosine * column[i + 1] - sine * column[i]);
      }
    const double length = std::hypot(column.back(), below);
    const auto [cosine, sine] =
      rotations.emplace_back(column.back() / length, below / length);
    column.back() = length;
    triangle.push_back(column);
    rotated_rhs.push_back(-sine * rotated_rhs.back());
    rotated_rhs[rotated_rhs.size() - 2] *= cosine;
  }

  double
  GmresCycle::residual() const
  {
    return std::abs(rotated_rhs.back());
  }

  GmresCycle::Vector
  GmresCycle::solution() const
  {
    return combination(factors(), vectors, vectors[0].size());
  }

  GmresCycle::Vector
  GmresCycle::factors() const
  {
    Vector result(rotated_rhs.begin(), rotated_rhs.end() - 1);
    for (std::size_t j = result.size(); j-- > 0;)
      {
        result[j] /= triangle[j][j];
        for (std::size_t i = 0; i < j; ++i)
          result[i] -= triangle[j][i] * result[j];
      }
    return result;
  }
} // namespace PhononGSIS::detail
