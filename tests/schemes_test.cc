
#include "support.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    /** Problems that between them have every kind of boundary, some oblique. */
    std::vector<Problem>
    boundary_mixes(const Box::CellType type, const double size = 3e-7)
    {
      const Mesh           mesh = jiggled(cube(2, size, 3, type), 0.06 * size);
      std::vector<Problem> problems(5, small_problem(graphene(2), mesh));

      add_hot_and_cold_ends(problems[0]);
      add_walls(problems[0], {"bottom"}, diffuse_wall());
      add_walls(problems[0], {"top"}, specular_wall());

      problems[1].boundaries.periodic = {{"left", "right", 1}};
      add_walls(problems[1], {"bottom"}, thermalizing_wall());
      add_walls(problems[1], {"top"}, diffuse_wall());

      add_walls(problems[2], {"left"}, isothermal_wall([=](const Vector3 &x) {
                  return 301 + std::sin(6 * x[1] / size);
                }));
      add_walls(problems[2], {"right"}, isothermal_wall(300));
      problems[2].boundaries.periodic = {{"bottom", "top"}};

      problems[3].mesh = rotated(mesh, {0, 0, 1}, 0.3);
      add_hot_and_cold_ends(problems[3]);
      add_walls(problems[3], {"bottom", "top"}, specular_wall());

      problems[4].boundaries.periodic = {{"left", "right", 1},
                                         {"top", "bottom", 0.3}};
      return problems;
    }

    Results
    solve_with(Problem problem, const Scheme scheme, const Closure closure)
    {
      problem.solver.scheme    = scheme;
      problem.solver.closure   = closure;
      problem.solver.tolerance = 1e-12;
      return solve(problem);
    }
  } // namespace

  TEST(Schemes, AllAgreeAndBalanceEnergy)
  {
    for (const Box::CellType type : {simplex, tensor})
      {
        unsigned int index = 0;
        for (const Problem &problem : boundary_mixes(type))
          {
            SCOPED_TRACE(
              testing::Message()
              << "problem " << index++
              << (type == simplex ? " on triangles" : " on quadrilaterals"));
            const Results plain =
              solve_with(problem, Scheme::cis, Closure::combined);
            ASSERT_TRUE(plain.converged());
            const std::vector<Vector3> points = random_points(problem.mesh, 30);
            const double flux = std::abs(plain.heat_flow.at("left")) /
                                (problem.material.thickness * 3e-7);

            for (const Scheme scheme : {Scheme::gsis, Scheme::gsis_gmres})
              for (const Closure closure : {Closure::combined, Closure::normal})
                {
                  SCOPED_TRACE(testing::Message()
                               << "scheme " << int(scheme) << ", closure "
                               << int(closure));
                  const Results fast = solve_with(problem, scheme, closure);
                  ASSERT_TRUE(fast.converged());
                  EXPECT_LT(
                    largest_difference(fast, plain, "temperature", points),
                    1e-7);
                  EXPECT_LT(
                    largest_difference(fast, plain, "heat_flux", points),
                    1e-7 * flux);
                  EXPECT_TRUE(is_close(fast.heat_flow.at("left"),
                                       plain.heat_flow.at("left"),
                                       1e-7));
                  EXPECT_LT(std::abs(fast.energy_imbalance), 1e-8);
                }
          }
      }
  }

  TEST(Schemes, EveryBoundaryIsAcceleratedInALargeSample)
  {
    for (const Box::CellType type : {simplex, tensor})
      for (const Problem &problem : boundary_mixes(type, 1e-3))
        for (const auto &[scheme, most] :
             {std::pair{Scheme::gsis_gmres, 45U}, {Scheme::gsis, 110U}})
          {
            const Results results =
              solve_with(problem, scheme, Closure::combined);
            EXPECT_TRUE(results.converged());
            EXPECT_LE(results.sweeps(), most);
            EXPECT_LT(std::abs(results.energy_imbalance), 1e-8);
          }
  }

  // The solver counts from a base temperature between those of the walls. An
  // island at 300 K keeps that base away from the sample's 302 K.
  TEST(Schemes, UniformTemperatureStaysUniform)
  {
    Mesh                       mesh   = square_with_hole(1e-7);
    const std::vector<Vector3> points = random_points(mesh, 30);
    const unsigned int         n      = mesh.vertices.size();
    mesh.vertices.insert(mesh.vertices.end(),
                         {{2e-7, 0}, {3e-7, 0}, {2e-7, 1e-7}});
    mesh.cells.push_back({n, n + 1, n + 2});
    mesh.boundaries.push_back(
      {"island", {}, {{n, n + 1}, {n + 1, n + 2}, {n + 2, n}}});

    for (const auto &wall : {diffuse_wall(),
                             thermalizing_wall(),
                             specular_wall(),
                             isothermal_wall(302)})
      for (const Scheme scheme :
           {Scheme::gsis_gmres, Scheme::gsis, Scheme::cis})
        {
          Problem problem = small_problem(gray(1e-7, 1e-7), mesh, 1);
          add_walls(problem, {"left", "right"}, isothermal_wall(302));
          add_walls(problem, {"hole"}, wall);
          add_walls(problem, {"island"}, isothermal_wall(300));
          problem.boundaries.periodic = {{"bottom", "top"}};
          const Results results =
            solve_with(problem, scheme, Closure::combined);
          EXPECT_TRUE(results.converged());
          EXPECT_GT(results.sweeps(), 2U);
          EXPECT_NEAR(results.temperature.min, 300, 1e-9);
          EXPECT_NEAR(results.temperature.max, 302, 1e-9);
          for (const auto &value : results.fields.sample("temperature", points))
            EXPECT_NEAR(value ? (*value)[0] : 302, 302, 1e-9);
        }
  }

  TEST(Schemes, RoundMirrorConservesEnergy)
  {
    Problem problem = small_problem(graphene(2), square_with_hole(1e-6), 1);
    add_hot_and_cold_ends(problem);
    add_walls(problem, {"bottom", "top", "hole"}, specular_wall());
    const Results results = solve(problem);
    EXPECT_TRUE(results.converged());
    EXPECT_LT(std::abs(results.heat_flow.at("hole")),
              1e-8 * results.heat_flow.at("left"));
    EXPECT_LT(std::abs(results.energy_imbalance), 1e-8);
  }

  TEST(Schemes, MirrorsAndPeriodicSidesGiveTheSameSlab)
  {
    Problem mirrored = small_problem(graphene(3), cube(2, 1e-6, 3, tensor));
    add_hot_and_cold_ends(mirrored);
    Problem periodic = mirrored;
    add_walls(mirrored, {"bottom", "top"}, specular_wall());
    periodic.boundaries.periodic = {{"bottom", "top"}};
    EXPECT_TRUE(is_close(solve(mirrored).kappa_effective.value(),
                         solve(periodic).kappa_effective.value(),
                         1e-9));
  }

  TEST(Schemes, PeriodicCellHasTheBulkConductivity)
  {
    Problem problem =
      small_problem(graphene(), jiggled(cube(2, 1e-5, 3, simplex), 5e-7), 1);
    problem.boundaries.periodic = {{"left", "right"}, {"top", "bottom", 2}};
    const Results results       = solve(problem);
    EXPECT_TRUE(is_close(results.kappa_effective.value(), 3778.688, 1e-6));
    EXPECT_TRUE(
      is_close(results.heat_flow.at("top"), 3778.688 * 2 * 0.335e-9, 1e-6));
    EXPECT_NEAR(results.temperature.mean, 300, 1e-10);
    EXPECT_NEAR(results.temperature.max, 301, 1e-7);
  }

  TEST(Schemes, CrawlingIterationIsNotCalledConverged)
  {
    Problem problem = boundary_mixes(tensor, 1e-2)[0];
    problem.solver  = {Scheme::cis, Closure::combined, 1e-3, 3000};
    EXPECT_FALSE(solve(problem).converged());
  }

  // Without the loops, a phonon would take a sweep for each bounce: over 300 in all.
  TEST(Schemes, MirrorsAndPeriodicFacesCostFewSweeps)
  {
    for (const unsigned int dimension : {2, 3})
      {
        Problem film = small_problem(
          model_material("silicon"),
          make_mesh(Box{dimension, {1e-7, 5e-9, 5e-9}, {{10, 1, 1}}, tensor}),
          4 - dimension);
        film.solver.tolerance = 1e-7;
        add_hot_and_cold_ends(film);
        Problem periodic = film;
        add_walls(film, {"bottom", "top"}, specular_wall());
        periodic.boundaries.periodic = {{"bottom", "top"}};
        if (dimension == 3)
          {
            add_walls(film, {"back", "front"}, specular_wall());
            periodic.boundaries.periodic.push_back({"back", "front"});
          }
        const Results mirrored = solve(film);
        EXPECT_LE(mirrored.sweeps(), 25U);
        EXPECT_TRUE(is_close(mirrored.kappa_effective.value(),
                             solve(periodic).kappa_effective.value(),
                             1e-6));
      }

    for (const double period : {1e-7, 1e-5})
      {
        Problem grating = small_problem(
          model_material("silicon"),
          make_mesh(Box{2, {period, period, 0}, {{8, 2, 1}}, tensor}),
          3);
        grating.solver.tolerance = 1e-7;
        grating.heat_generation  = [=](const Vector3 &x) {
          return 1e12 * std::cos(2 * std::acos(-1.) * x[0] / period);
        };
        Problem mirrored            = grating;
        grating.boundaries.periodic = {{"left", "right"}, {"bottom", "top"}};
        add_walls(
          mirrored, {"left", "right", "bottom", "top"}, specular_wall());
        const Results a = solve(grating), b = solve(mirrored);
        EXPECT_LE(std::max(a.sweeps(), b.sweeps()), 40U);
        EXPECT_TRUE(
          is_close(a.temperature.max - 300, b.temperature.max - 300, 1e-5));
      }
  }

  // A beam that grazes a lane drifts across it by a hair in each lap. A model that is trusted over too many laps stagnates.
  TEST(Schemes, GrazingLanesCostFewSweeps)
  {
    Problem pores =
      small_problem(model_material("silicon"), square_with_hole(2e-7), 1);
    pores.solver.tolerance      = 1e-5;
    pores.solver.maximum_sweeps = 40;
    pores.angles                = {256, 1, AngleSettings::Quadrature::fitted};
    pores.boundaries.periodic   = {{"left", "right", 1}, {"bottom", "top"}};
    add_walls(pores, {"hole"}, diffuse_wall());
    pores.mesh            = refined(pores.mesh);
    pores.angles.azimuths = {
      0, std::atan(1.), 2 * std::atan(1.), 3 * std::atan(1.)};
    EXPECT_LE(solve(pores).sweeps(), 30U);
  }
} // namespace PhononGSIS::Testing
