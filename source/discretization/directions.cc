#include <phonon_gsis/angle/directions.h>
#include <phonon_gsis/base/errors.h>

#include "discretization/polar_rule.h"
#include "support/constants.h"
#include "support/tensor.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /** Change the weights of a half circle by a trifle, so that the means of cos 2x and sin 2x are zero. */
    void
    make_second_moments_exact(std::vector<QuadratureNode> &rule)
    {
      const auto harmonics = [](const double x) {
        return Eigen::Vector3d(1, std::cos(2 * x), std::sin(2 * x));
      };
      Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
      for (const auto &[x, weight] : rule)
        products += weight * harmonics(x) * harmonics(x).transpose();
      const Eigen::Vector3d factors =
        least_solution(products, Eigen::Vector3d(0.5, 0, 0));
      for (auto &[x, weight] : rule)
        weight *= factors.dot(harmonics(x));
    }

    /**
 * Near a long wall or lane, the flux grows as one over the angle until the free path cuts it
 * off. So the Gauss points are crowded a little further, by t -> t - c sin(2 pi t) / (2 pi).
 */
    std::vector<QuadratureNode>
    fitted_rule(const AngleSettings &settings)
    {
      if (settings.directions < 12)
        throw InputError("Discretization/Directions",
                         "the fitted rule needs at least 12 directions.");
      std::vector<double> ends;
      for (const double azimuth : settings.azimuths)
        ends.push_back(azimuth - pi * std::floor(azimuth / pi));
      std::sort(ends.begin(), ends.end());
      ends.push_back(ends[0] + pi);

      double total = 0;
      for (std::size_t i = 1; i < ends.size(); ++i)
        total += std::sqrt(ends[i] - ends[i - 1]);
      if (!std::isfinite(total))
        throw InputError("Discretization/Quadrature",
                         "the azimuths must be finite.");

      std::vector<QuadratureNode> rule;
      for (std::size_t i = 1; i < ends.size(); ++i)
        if (const double arc = ends[i] - ends[i - 1]; arc > 0)
          {
            const unsigned int n = std::max(
              std::lround(settings.directions / 2. * std::sqrt(arc) / total +
                          1e-3),
              2L);
            const double c = 0.5 * std::min(1., std::max(0., n / arc - 2) / 8);
            for (const auto &[t, weight] : gauss_legendre(n, 1))
              rule.push_back(
                {ends[i - 1] + arc * (t - c * std::sin(2 * pi * t) / (2 * pi)),
                 arc * weight * (1 - c * std::cos(2 * pi * t)) / (2 * pi)});
          }
      make_second_moments_exact(rule);
      return rule;
    }

    /** Azimuths over half a circle, with weights that add up to 1/2. */
    std::vector<QuadratureNode>
    half_circle(const AngleSettings &settings)
    {
      const unsigned int n = settings.directions;
      const bool         is_gauss =
        settings.quadrature == AngleSettings::Quadrature::gauss;
      if (n < 4 || n % (is_gauss ? 4 : 2) != 0)
        throw InputError(
          "Discretization/Directions",
          concat(n,
                 " directions do not form a symmetric set. Give ",
                 is_gauss ? "a multiple of 4 for the gauss rule." :
                            "an even number, at least 4."));

      if (settings.quadrature == AngleSettings::Quadrature::fitted &&
          !settings.azimuths.empty())
        return fitted_rule(settings);

      std::vector<QuadratureNode> rule;
      if (is_gauss)
        for (const double start : {0., pi / 2})
          for (const QuadratureNode &node : gauss_legendre(n / 4, pi / 2))
            rule.push_back({start + node.x, node.weight / (2 * pi)});
      else
        for (unsigned int j = 0; j < n / 2; ++j)
          rule.push_back({(j + 0.5) * 2 * pi / n, 1. / n});
      return rule;
    }
  } // namespace

  void
  detail::require_to_fill(const unsigned int material_dimension,
                          const unsigned int mesh_dimension)
  {
    if (material_dimension < mesh_dimension)
      throw InputError("Dimension",
                       "the material is a 2D sheet, which cannot fill a 3D "
                       "mesh. Set Dimension = 2, or choose a 3D material.");
  }

  std::vector<Direction>
  make_directions(const AngleSettings &settings,
                  const unsigned int   material_dimension,
                  const unsigned int   mesh_dimension)
  {
    detail::require_to_fill(material_dimension, mesh_dimension);
    if (settings.polar_levels == 0)
      throw InputError("Discretization/Polar levels",
                       "give at least one level.");

    // Each ring is the sine and cosine of a polar angle, and a weight.
    std::vector<std::array<double, 3>> rings;
    if (material_dimension == 2)
      rings.push_back({{1, 0, 1}});
    else
      for (const auto &[angle, weight] : polar_rule(settings.polar_levels))
        if (mesh_dimension == 2)
          rings.push_back({{std::sin(angle), std::cos(angle), weight}});
        else
          for (const double side : {1., -1.})
            rings.push_back(
              {{std::sin(angle), side * std::cos(angle), weight / 2}});

    std::vector<Direction>            directions;
    const std::vector<QuadratureNode> azimuths = half_circle(settings);
    for (const double side : {1., -1.})
      for (const auto &[azimuth, weight] : azimuths)
        for (const auto &[sine, cosine, ring_weight] : rings)
          directions.push_back({{side * sine * std::cos(azimuth),
                                 side * sine * std::sin(azimuth),
                                 cosine},
                                weight * ring_weight});
    return directions;
  }
} // namespace PhononGSIS
