#include "boundaries/mirror.h"
#include "support.h"
#include "support/constants.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    using Quadrature = AngleSettings::Quadrature;

    double
    mean_flux(const std::vector<Direction> &directions, const Vector3 &normal)
    {
      double flux = 0;
      for (const auto &[s, weight] : directions)
        flux += weight * std::abs(dot(s, normal));
      return flux;
    }

    /**
     * Checks the mirror, and returns the share of tangential momentum that it
     * keeps.
     */
    double
    check_mirror(const std::vector<Direction> &directions,
                 const Vector3                &normal)
    {
      std::vector<unsigned int> incoming, outgoing;
      for (unsigned int j = 0; j < directions.size(); ++j)
        (dot(directions[j].s, normal) < 0 ? incoming : outgoing).push_back(j);
      const detail::MirrorTable table =
        detail::make_mirror_table(directions, normal, incoming, outgoing);
      const auto flux = [&](const unsigned int j) {
        return mean_flux({directions[j]}, normal);
      };
      const auto along = [&](const unsigned int j) {
        return directions[j].s - dot(directions[j].s, normal) * normal;
      };

      std::vector<double> used(directions.size());
      double              kept = 0, sent = 0;
      for (std::size_t i = 0; i < incoming.size(); ++i)
        {
          double total = 0;
          for (const auto &[source, share] : table[i])
            {
              EXPECT_GE(share, 0);
              total += share;
              used[source] += share * flux(incoming[i]);
              kept += share * flux(incoming[i]) *
                      dot(along(source), along(incoming[i]));
            }
          EXPECT_NEAR(total, 1, 1e-14);
        }
      for (const unsigned int j : outgoing)
        {
          EXPECT_NEAR(used[j], flux(j), 1e-14);
          sent += flux(j) * dot(along(j), along(j));
        }
      return kept / sent;
    }
  } // namespace

  TEST(Directions, SecondMomentsAreExact)
  {
    for (const Quadrature quadrature :
         {Quadrature::midpoint, Quadrature::gauss})
      for (const unsigned int levels : {1, 2, 5, 40})
        for (const auto &[material, mesh] : {std::pair{2U, 2U}, {3, 2}, {3, 3}})
          for (unsigned int d = 0; d < mesh; ++d)
            for (unsigned int e = 0; e < mesh; ++e)
              {
                double total = 0, first = 0, second = 0;
                for (const auto &[s, weight] :
                     make_directions({12, levels, quadrature}, material, mesh))
                  {
                    total += weight;
                    first += weight * s[d];
                    second += weight * s[d] * s[e];
                  }
                EXPECT_NEAR(total, 1, 1e-13);
                EXPECT_NEAR(first, 0, 1e-14);
                EXPECT_NEAR(second, d == e ? 1. / material : 0, 1e-14);
              }
  }

  TEST(Directions, GaussRuleGivesTheBallisticFlux)
  {
    EXPECT_NEAR(
      mean_flux(make_directions({32, 4, Quadrature::gauss}, 2, 2), {1, 0}),
      2 / detail::pi,
      1e-12);
    for (const Vector3 &normal : {Vector3(1, 0, 0), Vector3(0, 0, 1)})
      EXPECT_NEAR(
        mean_flux(make_directions({32, 4, Quadrature::gauss}, 3, 3), normal),
        0.5,
        1e-5);
  }

  TEST(Directions, FlatMeshNeedsHalfOfThem)
  {
    EXPECT_EQ(make_directions({16, 3}, 3, 3).size(), 96U);
    EXPECT_EQ(make_directions({16, 3}, 3, 2).size(), 48U);
  }

  TEST(Directions, MirrorIsExactWhereTheImagesAreInTheSet)
  {
    EXPECT_NEAR(
      check_mirror(make_directions({16}, 2, 2), normalized({1, 1})), 1, 1e-14);
    EXPECT_NEAR(check_mirror(make_directions({8, 2, Quadrature::gauss}, 3, 3),
                             {0, 0, -1}),
                1,
                1e-14);
  }

  TEST(Directions, ObliqueMirrorConservesAndConverges)
  {
    const Vector3 in_plane = normalized({1, 0.3}),
                  oblique  = normalized({1, 0.3, 0.6});
    EXPECT_GT(check_mirror(make_directions({32}, 2, 2), in_plane), 0.98);
    EXPECT_GT(check_mirror(make_directions({256}, 2, 2), in_plane), 0.9995);
    EXPECT_GT(
      check_mirror(make_directions({32, 3, Quadrature::gauss}, 3, 2), in_plane),
      0.95);
    EXPECT_GT(check_mirror(make_directions({16, 4}, 3, 3), oblique), 0.85);
    EXPECT_GT(check_mirror(make_directions({64, 16}, 3, 3), oblique), 0.98);
  }
} // namespace PhononGSIS::Testing
