#include <phonon_gsis/angle/directions.h>
#include <phonon_gsis/base/errors.h>

#include "discretization/polar_rule.h"
#include "support/constants.h"
#include "support/text.h"

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /** Azimuths in [0, pi), with weights that add up to 1/2. */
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
