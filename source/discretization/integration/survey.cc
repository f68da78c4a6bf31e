#include "discretization/integration/survey.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * A jump that lies on a face of the mesh must not count as inside a cell.
     */
    constexpr double margin = 1e-9;
  } // namespace

  Survey::Survey(ScalarFunction function, const unsigned int lattice_steps)
    : function(std::move(function))
    , lattice_steps(lattice_steps)
  {}

  Enclosure
  Survey::enclose(const CubeImage &image, const Piece &piece) const
  {
    if (formula() == nullptr)
      return probe(image, piece);

    const std::array<Vector3, 8> corners = image.corners_of(piece);
    Vector3                      low = corners[0], high = low;
    for (unsigned int c = 1; c < 1U << image.dimension; ++c)
      {
        const Vector3 &x = corners[c];
        for (unsigned int d = 0; d < 3; ++d)
          {
            low[d]  = std::min(low[d], x[d]);
            high[d] = std::max(high[d], x[d]);
          }
      }
    const Vector3   inward = margin * (high - low);
    const Enclosure proven = formula()->enclose(low + inward, high - inward);
    return proven.is_bounded() ? proven : probe(image, piece);
  }

  Enclosure
  Survey::probe(const CubeImage &image, const Piece &piece) const
  {
    // Once a feature is found, a finer lattice must not lose its edges.
    std::array<unsigned int, 3> n = {{1, 1, 1}};
    for (unsigned int d = 0; d < image.dimension; ++d)
      {
        const double steps = lattice_steps * (piece.high[d] - piece.low[d]);
        n[d] += static_cast<unsigned int>(std::ceil(std::max(
          steps, std::min(image.dimension == 3 ? 6. : 12., 20 * steps))));
      }
    const std::array<unsigned int, 3> strides = {{1, n[0], n[0] * n[1]}};

    const Vector3       middle = image.position(piece.at({0.5, 0.5, 0.5}));
    std::vector<double> f(n[0] * n[1] * n[2]);
    for (unsigned int i = 0; i < f.size(); ++i)
      {
        Vector3 t;
        for (unsigned int d = 0; d < image.dimension; ++d)
          t[d] = (i / strides[d] % n[d]) / (n[d] - 1.);
        const Vector3 x = image.position(piece.at(t));
        f[i]            = function(x + margin * (middle - x));
      }

    // Fourth differences vanish where the function is smooth on the scale of
    // the lattice. Where there is no room for them, every difference counts.
    double rough = 0;
    for (unsigned int d = 0; d < image.dimension; ++d)
      for (unsigned int i = 0, s = strides[d]; i < f.size(); ++i)
        if (const unsigned int ahead = n[d] - 1 - i / s % n[d]; ahead >= 4)
          rough = std::max(rough,
                           std::abs(f[i] - 4 * f[i + s] + 6 * f[i + 2 * s] -
                                    4 * f[i + 3 * s] + f[i + 4 * s]));
        else if (n[d] < 5 && ahead > 0)
          rough = std::max(rough, std::abs(f[i] - f[i + s]));

    const auto [low, high] = std::minmax_element(f.begin(), f.end());
    return {*low, *high, std::min(rough, *high - *low)};
  }
} // namespace PhononGSIS::detail
