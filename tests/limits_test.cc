// Closed forms in the limits of the kinetic equation.

#include "support.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    const double size = 1e-3;
    const double pi   = std::acos(-1.);

    /** The heat flux across a slab of the size above, over C v dT / 4. */
    double
    slab_flux(const Material &material)
    {
      Problem problem = small_problem(
        material,
        make_mesh(Box{2, {size, size}, {{16, 1, 1}}, tensor, {3, 0}}),
        3);
      problem.angles           = {32, 6, AngleSettings::Quadrature::gauss};
      problem.solver.tolerance = 1e-8;
      add_hot_and_cold_ends(problem);
      problem.boundaries.periodic = {{"bottom", "top"}};
      const Results results       = solve(problem);
      EXPECT_TRUE(results.converged());
      return results.kappa_effective.value() / size / (1e6 * 1000 / 4);
    }

    /** The conductivity of a rough film so many free paths thick, over the
     * bulk's. */
    double
    fuchs_sondheimer(const double paths)
    {
      const unsigned int n        = 100000;
      double             integral = 0;
      for (unsigned int i = 0; i < n; ++i)
        {
          const double mu = (i + 0.5) / n;
          integral += (mu - mu * mu * mu) * (1 - std::exp(-paths / mu)) / n;
        }
      return 1 - 1.5 / paths * integral;
    }
  } // namespace

  // Cells are 1e5 free paths wide.
  TEST(Limits, ResistiveScatteringGivesFouriersLaw)
  {
    const auto exact = [](const Vector3 &x) {
      return 300 + std::sin(pi * x[1] / size) * std::exp(-pi * x[0] / size);
    };
    const double path = 1e-6 * size, kappa = 1e6 * 1000 * path / 2;
    for (const Box::CellType type : {simplex, tensor})
      {
        Problem problem =
          small_problem(gray(path, 30 * path, 2),
                        jiggled(cube(2, size, 10, type), 0.02 * size),
                        3);
        add_walls(
          problem, {"left", "right", "bottom", "top"}, isothermal_wall(exact));
        const Results results = solve(problem);
        ASSERT_TRUE(results.converged());

        const std::vector<Vector3> points = random_points(problem.mesh, 100);
        const auto temperatures = results.fields.sample("temperature", points),
                   fluxes       = results.fields.sample("heat_flux", points);
        for (std::size_t i = 0; i < points.size(); ++i)
          {
            EXPECT_NEAR(temperatures[i].value()[0], exact(points[i]), 1e-4);
            EXPECT_NEAR(fluxes[i].value()[0] / (kappa * pi / size),
                        exact(points[i]) - 300,
                        3e-3);
          }
      }
  }

  // Cells are 1e4 free paths wide. The Guyer-Krumhansl equation has the flux
  // kappa grad T (1 - cosh(y / screening) / cosh(width / (2 screening))), with
  // screening^2 = l_R l_N / (d + 2).
  TEST(Limits, NormalScatteringGivesTheGuyerKrumhanslProfile)
  {
    const double normal_path = 1e-5 * size, screening = size / 5;
    for (const unsigned int d : {2, 3})
      for (const Box::CellType type : {simplex, tensor})
        {
          const double resistive_path =
                         (d + 2) * screening * screening / normal_path,
                       kappa = 1e6 * 1000 * resistive_path / d;
          Problem problem    = small_problem(
            gray(resistive_path, normal_path, d),
            make_mesh(Box{2, {size / 5, size}, {{2, 10, 1}}, type}),
            3);
          problem.angles              = {8, 5};
          problem.solver.tolerance    = 1e-6;
          problem.boundaries.periodic = {{"left", "right", 1}};
          add_walls(problem, {"bottom", "top"}, diffuse_wall());
          const Results results = solve(problem);
          ASSERT_TRUE(results.converged());
          EXPECT_LE(results.sweeps(), 25U);

          const double half = size / 2 / screening;
          EXPECT_TRUE(is_close(results.kappa_effective.value(),
                               kappa * (1 - std::tanh(half) / half),
                               2e-4));
          const std::vector<Vector3> points = random_points(problem.mesh, 50);
          const auto fluxes = results.fields.sample("heat_flux", points);
          for (std::size_t i = 0; i < points.size(); ++i)
            EXPECT_NEAR(fluxes[i].value()[0] / (kappa / (size / 5)),
                        1 - std::cosh(points[i][1] / screening - half) /
                              std::cosh(half),
                        5e-4);
        }
  }

  // Heaslet and Warming, Int. J. Heat Mass Transfer 8, 979 (1965).
  TEST(Limits, SlabOneFreePathThick)
  {
    EXPECT_NEAR(slab_flux(gray(size)), 0.5534, 0.5e-4);
  }

  TEST(Limits, BallisticSlab)
  {
    EXPECT_NEAR(slab_flux(gray(1e7 * size)), 1, 1e-6);
    EXPECT_NEAR(slab_flux(gray(infinite)), 1, 1e-6);
    EXPECT_NEAR(slab_flux(gray(infinite, 1e7 * size, 2)), 4 / pi, 1e-6);
  }

  TEST(Limits, FilmFollowsFuchsAndSondheimer)
  {
    for (const double paths : {0.03, 0.3, 1., 10.})
      {
        Problem problem = small_problem(
          gray(size / paths),
          make_mesh(Box{2, {size, size}, {{1, 16, 1}}, tensor, {0, 3}}),
          3);
        problem.angles           = {128, 8, AngleSettings::Quadrature::gauss};
        problem.solver.tolerance = 1e-7;
        problem.boundaries.periodic = {{"left", "right", 1}};
        add_walls(problem, {"bottom", "top"}, diffuse_wall());
        const Results results = solve(problem);
        EXPECT_TRUE(results.converged());
        EXPECT_TRUE(
          is_close(results.kappa_effective.value() / results.kappa_bulk.value(),
                   fuchs_sondheimer(paths),
                   1e-3))
          << paths;
      }
  }

  // With generation Q, and a flux q entering at x = 0, the far wall at T0 gives
  // kappa (T - T0) = Q (L^2 - x^2) / 2 + q (L - x).
  TEST(Limits, SourcesFollowFouriersLaw)
  {
    const double kappa      = 1e6 * 1000 * 1e-6 * size / 3,
                 generation = 2 * kappa / (size * size),
                 flux       = 3 * kappa / size;
    Problem problem         = small_problem(
      gray(1e-6 * size), jiggled(cube(2, size, 4, simplex), 0.05 * size));
    problem.heat_generation = [=](const Vector3 & /*x*/) { return generation; };
    problem.fourier_comparison = true;
    add_walls(problem, {"left"}, heat_flux_wall([=](const Vector3 & /*x*/) {
                return flux;
              }));
    add_walls(problem, {"right"}, isothermal_wall(300));
    add_walls(problem, {"bottom", "top"}, diffuse_wall());

    const Results results = solve(problem);
    ASSERT_TRUE(results.converged());
    EXPECT_EQ(results.heat_flow_unit, "W/m");
    for (const auto &[thermal, tolerance] :
         {std::pair<Thermal, double>{results, 1e-4},
          {results.fourier.value(), 1e-10}})
      {
        EXPECT_NEAR(thermal.temperature.max, 304, tolerance);
        EXPECT_TRUE(is_close(thermal.heat_flow.at("right"), -5 * kappa, 1e-8));
        EXPECT_TRUE(is_close(thermal.heat_generation, 2 * kappa, 1e-12));
        EXPECT_TRUE(is_close(
          thermal.thermal_resistance.value(), 4 / (5 * kappa), tolerance));
        EXPECT_LT(std::abs(thermal.energy_imbalance), 1e-8);
        EXPECT_FALSE(thermal.kappa_effective);
      }
  }

  // Rayleigh's formula for a square array of insulating cylinders, per solid
  // area.
  TEST(Limits, PorousCellFollowsRayleigh)
  {
    Problem problem            = paper_case("porous", size);
    problem.material           = gray(1e-6 * size);
    problem.angles             = {8, 2};
    problem.fourier_comparison = true;
    const Results results      = solve(problem);

    const double pores = 12 * std::sin(pi / 12) * 0.04; // the hole has 24 sides
    const double expected =
      results.kappa_bulk.value() *
      (1 - 2 * pores / (1 + pores - 0.3058 * std::pow(pores, 4))) / (1 - pores);
    EXPECT_TRUE(
      is_close(results.fourier->kappa_effective.value(), expected, 3e-4));
    EXPECT_TRUE(is_close(results.kappa_effective.value(), expected, 1e-3));
    EXPECT_LT(std::abs(results.fourier->energy_imbalance), 1e-10);
  }

  // The four turns of this problem add up to a uniform temperature.
  TEST(Limits, SquareWithOneHotWall)
  {
    for (const auto &[resistive, normal] :
         {std::pair{1e-3, 1e5}, {1e-2, 1e5}, {0.1, 1e5}, {1, 1}, {10, 0.01}})
      {
        const Results results = solve(square_with_one_hot_wall(
          gray(resistive * size, normal * size), size));
        EXPECT_TRUE(results.converged());
        EXPECT_NEAR(results.temperature.mean, 300.25, 1e-6);
        EXPECT_LE(results.sweeps(), 20U) << resistive << ", " << normal;
      }
  }
} // namespace PhononGSIS::Testing
