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

    /** The products of the conjugates of @p n vectors with @p v. */
    std::vector<Complex>
    products(const Communicator        &ranks,
             const std::vector<double> &v,
             const std::vector<double> *others,
             const std::size_t          n,
             const unsigned int         n_parts)
    {
      const std::size_t    size = v.size() / n_parts;
      std::vector<Complex> shares(n_chunks(size) * n), result(n);
      for_each_chunk(
        size,
        [&](const std::size_t c, const std::size_t first, const int length) {
          for (std::size_t i = 0; i < n; ++i)
            for (unsigned int a = 0; a < n_parts; ++a)
              for (unsigned int b = 0; b < n_parts; ++b)
                shares[c * n + i] +=
                  (a == b ? Complex(1) : Complex(0, a < b ? 1 : -1)) *
                  ddot_(&length,
                        &others[i][a * size + first],
                        &unit_stride,
                        &v[b * size + first],
                        &unit_stride);
        });
      for (std::size_t i = 0; i < shares.size(); ++i)
        result[i % n] += shares[i];
      ranks.sum(reinterpret_cast<double *>(result.data()), 2 * n);
      return result;
    }

    /** v += sum of factors[i] vectors[i], as far as the parts of v reach. */
    void
    add_combination(const std::vector<Complex>             &factors,
                    const std::vector<std::vector<double>> &vectors,
                    const unsigned int                      n_parts,
                    std::vector<double>                    &v)
    {
      const std::size_t size = v.size() / n_parts;
      for_each_chunk(
        size,
        [&](std::size_t /*chunk*/, const std::size_t first, const int length) {
          for (std::size_t i = 0; i < factors.size(); ++i)
            for_each_term(
              factors[i],
              n_parts,
              [&](const unsigned int to,
                  const unsigned int from,
                  const double       factor) {
                daxpy_(
                  &length,
                  &factor,
                  &vectors[i][from * (vectors[i].size() / n_parts) + first],
                  &unit_stride,
                  &v[to * size + first],
                  &unit_stride);
              });
        });
    }
  } // namespace

  std::vector<double>
  combination(const std::vector<Complex>             &factors,
              const std::vector<std::vector<double>> &vectors,
              const std::size_t                       size,
              const unsigned int                      n_parts)
  {
    std::vector<double> sum(n_parts * size);
    add_combination(factors, vectors, n_parts, sum);
    return sum;
  }

  GmresCycle::GmresCycle(const Communicator &ranks,
                         Vector              r,
                         const unsigned int  n_parts)
    : ranks(ranks)
    , n_parts(n_parts)
    , first_residual(append(std::move(r)))
  {
    rotated_rhs = {first_residual};
  }

  double
  GmresCycle::append(Vector v)
  {
    const double length = std::sqrt(products(ranks, v, &v, 1, 1)[0].real()),
                 factor = length > 0 ? 1 / length : 0;
    for (double &value : v)
      value *= factor;
    vectors.push_back(std::move(v));
    return length;
  }

  void
  GmresCycle::orthogonalize(Vector &v, std::vector<Complex> &amounts) const
  {
    std::vector<Complex> found =
      products(ranks, v, vectors.data(), vectors.size(), n_parts);
    for (std::size_t i = 0; i < found.size(); ++i)
      {
        amounts[i] += found[i];
        found[i] = -found[i];
      }
    add_combination(found, vectors, n_parts, v);
  }

  void
  GmresCycle::extend(Vector image)
  {
    // Classical Gram-Schmidt needs one message, but loses orthogonality as the
    // square of the progress made. From then on it is done twice.
    std::vector<Complex> column(vectors.size());
    orthogonalize(image, column);
    if (residual() < 1e-3 * first_residual)
      orthogonalize(image, column);
    const double below = append(std::move(image));

    for (std::size_t i = 0; i < rotations.size(); ++i)
      {
        const auto [cosine, sine] = rotations[i];
        std::tie(column[i], column[i + 1]) =
          std::pair(std::conj(cosine) * column[i] + sine * column[i + 1],
                    cosine * column[i + 1] - sine * column[i]);
      }
    const double length = std::hypot(std::abs(column.back()), below);
    const auto [cosine, sine] =
      rotations.emplace_back(column.back() / length, below / length);
    column.back() = length;
    triangle.push_back(column);
    rotated_rhs.push_back(-sine * rotated_rhs.back());
    rotated_rhs[rotated_rhs.size() - 2] *= std::conj(cosine);
  }

  double
  GmresCycle::residual() const
  {
    return std::abs(rotated_rhs.back());
  }

  GmresCycle::Vector
  GmresCycle::solution() const
  {
    return combination(
      factors(), vectors, vectors[0].size() / n_parts, n_parts);
  }

  std::vector<Complex>
  GmresCycle::factors() const
  {
    std::vector<Complex> result(rotated_rhs.begin(), rotated_rhs.end() - 1);
    for (std::size_t j = result.size(); j-- > 0;)
      {
        result[j] /= triangle[j][j].real();
        for (std::size_t i = 0; i < j; ++i)
          result[i] -= triangle[j][i] * result[j];
      }
    return result;
  }
} // namespace PhononGSIS::detail
