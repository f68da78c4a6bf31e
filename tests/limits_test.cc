// Closed forms in the limits of the kinetic equation.

#include "support.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    const double size = 1e-3;
    const double pi   = std::acos(-1.);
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
} // namespace PhononGSIS::Testing
