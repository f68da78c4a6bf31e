// The interface for deal.II programs, and hanging faces.

#include "process.h"
#include "triangulations.h"

#include <deal.II/base/function.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

#include <dlfcn.h>

namespace PhononGSIS::Testing
{
  using namespace dealii;

  namespace
  {
    Options
    small_options(const unsigned int degree)
    {
      Options options;
      options.degree           = degree;
      options.angles           = {8, 1};
      options.solver.tolerance = 1e-11;
      options.heat_generation  = [](const Vector3 &x) { return 1e21 * x[1]; };
      return options;
    }

    void
    expect_same(const Results &a, const Results &b)
    {
      ASSERT_TRUE(a.converged() && b.converged());
      for (const char *const id : {"0", "1", "2"})
        EXPECT_TRUE(is_close(a.heat_flow.at(id), b.heat_flow.at(id), 1e-8))
          << id;
      EXPECT_NEAR(a.temperature.max, b.temperature.max, 1e-8);
      EXPECT_NEAR(a.temperature.mean, b.temperature.mean, 1e-8);
      EXPECT_LT(std::abs(a.energy_imbalance), 1e-8);
    }

    template <int dim>
    void
    expect_all_methods_to_agree()
    {
      Triangulation<dim> triangulation;
      make_hanging_cube(triangulation, 1e-6, dim == 2 ? 4 : 2);
      const Material material    = gray(3e-7, 2e-7);
      Options        options     = small_options(4 - dim);
      options.fourier_comparison = true;
      const Results fast =
        solve(triangulation, material, all_kinds_of_boundary(dim), options);
      EXPECT_LT(std::abs(fast.fourier->energy_imbalance), 1e-8);

      for (const TraceSolver method :
           {TraceSolver::trilinos, TraceSolver::multigrid})
        {
          options.solver.trace_solver = method;
          expect_same(
            solve(triangulation, material, all_kinds_of_boundary(dim), options),
            fast);
        }
      options.solver.trace_solver = TraceSolver::direct;
      options.solver.sweep        = SweepMethod::meshworker;
      const Results plain =
        solve(triangulation, material, all_kinds_of_boundary(dim), options);
      expect_same(plain, fast);
      EXPECT_NEAR(plain.sweeps(), fast.sweeps(), 1);
    }

    template <int dim>
    void
    expect_forest_to_equal_one_rank()
    {
      Triangulation<dim> serial(
        Triangulation<dim>::limit_level_difference_at_vertices);
      parallel::distributed::Triangulation<dim> forest(MPI_COMM_WORLD);
      make_hanging_cube(serial, 1e-6, dim == 2 ? 5 : 3);
      make_hanging_cube(forest, 1e-6, dim == 2 ? 5 : 3);
      ASSERT_EQ(forest.n_global_active_cells(), serial.n_active_cells());

      const Material      material = gray(3e-7, 2e-7);
      Options             options  = small_options(4 - dim);
      const Solution<dim> alone =
        solve(serial, material, all_kinds_of_boundary(dim), options);
      const Solution<dim> shared = solve(
        forest, material, all_kinds_of_boundary(dim), options, MPI_COMM_WORLD);
      expect_same(shared, alone);
      EXPECT_NEAR(shared.sweeps(), alone.sweeps(), 0.1 * alone.sweeps());
      EXPECT_TRUE(is_close(shared.vector("heat_flux", 1).l2_norm(),
                           alone.vector("heat_flux", 1).l2_norm(),
                           1e-8));
      expect_same(solve(serial,
                        material,
                        all_kinds_of_boundary(dim),
                        options,
                        MPI_COMM_WORLD),
                  alone);

      // Kelly's indicator reads the ghost values.
      std::array<Vector<float>, 2> indicators = {
        {Vector<float>(forest.n_active_cells()),
         Vector<float>(serial.n_active_cells())}};
      for (const unsigned int i : {0, 1})
        KellyErrorEstimator<dim>::estimate(
          (i == 0 ? shared : alone).dof_handler(),
          QGauss<dim - 1>(3),
          {},
          (i == 0 ? shared : alone).vector("temperature"),
          indicators[i]);
      EXPECT_TRUE(
        is_close(Utilities::MPI::sum(indicators[0].norm_sqr(), MPI_COMM_WORLD),
                 indicators[1].norm_sqr(),
                 1e-4));

      options.solver.sweep        = SweepMethod::meshworker;
      options.solver.trace_solver = TraceSolver::trilinos;
      if (dim == 2)
        expect_same(solve(forest,
                          material,
                          all_kinds_of_boundary(dim),
                          options,
                          MPI_COMM_WORLD),
                    alone);
      EXPECT_TRUE(mentions(input_error_of([&] {
                             solve(
                               forest, material, all_kinds_of_boundary(dim));
                           }),
                           {"own communicator"}));
    }

    using Forest = ProcessTest;
  } // namespace

  TEST(Triangulations, GiveWhatTheSameMeshGives)
  {
    Triangulation<2> quadrilaterals, triangles;
    GridGenerator::subdivided_hyper_cube(quadrilaterals, 2, 0, 1e-6, true);
    quadrilaterals.refine_global();
    const Options options = small_options(3);
    Problem problem = small_problem(graphene(2), cube(2, 1e-6, 4, tensor), 3);
    std::tie(problem.angles, problem.solver, problem.heat_generation) =
      std::tie(options.angles, options.solver, options.heat_generation);
    problem.boundaries = {
      {{"bottom", all_kinds_of_boundary(2).walls[2]}, {"top", specular_wall()}},
      {{"left", "right", 0.7}}};
    Results expected   = solve(problem);
    expected.heat_flow = {{"0", expected.heat_flow["left"]},
                          {"1", expected.heat_flow["right"]},
                          {"2", expected.heat_flow["bottom"]}};
    expect_same(
      solve(
        quadrilaterals, problem.material, all_kinds_of_boundary(2), options),
      expected);

    // A uniform gradient is exact on any mesh, with hanging faces across the
    // period too.
    GridGenerator::convert_hypercube_to_simplex_mesh(quadrilaterals, triangles);
    std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>>
      pairs;
    GridTools::collect_periodic_faces(quadrilaterals, 0, 1, 0, pairs);
    quadrilaterals.add_periodicity(pairs);
    for (unsigned int level = 0; level < 3; ++level)
      refine_where(quadrilaterals,
                   [&](const Point<2> &x) { return x.norm() < 0.4e-6; });
    for (const Triangulation<2> *const mesh : {&quadrilaterals, &triangles})
      for (const SweepMethod method :
           {SweepMethod::fast, SweepMethod::meshworker})
        {
          Options plain = small_options(1);
          std::tie(plain.heat_generation, plain.solver.sweep) =
            std::pair(nullptr, method);
          const Results results =
            solve(*mesh,
                  gray(1e-7),
                  {{{2, specular_wall()}, {3, specular_wall()}}, {{0, 1, 1}}},
                  plain);
          EXPECT_TRUE(
            is_close(results.kappa_effective.value(), 100. / 3, 1e-9));
        }
  }

  TEST(Triangulations, AllMethodsAgreeOnHangingFaces)
  {
    expect_all_methods_to_agree<2>();
    expect_all_methods_to_agree<3>();
  }

  TEST(Triangulations, HangingFacesCostFewSweeps)
  {
    for (const double size : {1e-8, 1e-6, 1e-4, 1e-2})
      for (const Material &material : {graphene(2), gray(1e-7)})
        {
          Triangulation<2> uniform, hanging;
          GridGenerator::subdivided_hyper_cube(uniform, 8, 0, size, true);
          make_hanging_cube(hanging, size, 8);
          const BoundaryConditions conditions{{{0, isothermal_wall(301)},
                                               {1, isothermal_wall(300)},
                                               {2, diffuse_wall()},
                                               {3, diffuse_wall()}}};
          Options                  options;
          std::tie(options.degree, options.angles) =
            std::pair(2, AngleSettings{16, 2});
          const Results results = solve(hanging, material, conditions, options);
          EXPECT_TRUE(results.converged());
          EXPECT_LE(results.sweeps(),
                    1.5 *
                      solve(uniform, material, conditions, options).sweeps())
            << size;
        }
  }

  // Cells of a ball meet in every orientation.
  TEST(Triangulations, HangingFacesInAnyOrientation)
  {
    Triangulation<3> ball;
    GridGenerator::hyper_ball_balanced(ball, {}, 1e-6);
    refine_where(ball,
                 [](const Point<3> &x) { return x[0] + 0.3 * x[1] > 0.2e-6; });
    const BoundaryConditions conditions{
      {{0,
        isothermal_wall([](const Vector3 &x) { return 300 + 1e6 * x[1]; })}}};
    Options options = small_options(1);
    EXPECT_TRUE(mentions(
      input_error_of([&] { solve(ball, gray(1e-7), conditions, options); }),
      {"hanging node", "GridTools::transform"}));

    GridTools::transform([](const Point<3> &x) { return x; }, ball);
    options.heat_generation = nullptr;
    for (const SweepMethod method :
         {SweepMethod::fast, SweepMethod::meshworker})
      {
        options.solver.sweep  = method;
        const Results results = solve(ball, gray(1e-13), conditions, options);
        EXPECT_TRUE(results.converged());
        EXPECT_NEAR(
          results.fields.sample("temperature", {{1e-7, 3e-7, 2e-7}})[0]
            .value()[0],
          300.3,
          1e-5);
      }
  }

  // Fourier's law with uniform heating gives a parabola, which degree 2 holds.
  TEST(Triangulations, FieldsServeDealIIsOwnTools)
  {
    Triangulation<2> triangulation;
    GridGenerator::subdivided_hyper_cube(triangulation, 4, 0, 1e-3, true);
    refine_where(triangulation,
                 [](const Point<2> &x) { return x.norm() < 5e-4; });
    Options options            = small_options(2);
    options.heat_generation    = [](const Vector3    &/*x*/) { return 8e6 / 3; };
    const Solution<2> solution = solve(triangulation,
                                       gray(1e-9),
                                       {{{0, isothermal_wall(300)},
                                         {1, isothermal_wall(300)},
                                         {2, specular_wall()},
                                         {3, specular_wall()}}},
                                       options);
    EXPECT_EQ(solution.dof_handler().get_fe().get_name(), "FE_DGQ<2>(2)");
    EXPECT_EQ(solution.trace_dof_handler().get_fe().get_name(),
              "FE_FaceQ<2>(2)");

    const Solution<2>::Vector temperature = solution.vector("temperature");
    Vector<float>             errors(triangulation.n_active_cells());
    VectorTools::integrate_difference(
      solution.dof_handler(),
      temperature,
      ScalarFunctionFromFunctionObject<2>(
        [](const Point<2> &x) { return 300 + 4e6 * x[0] * (1e-3 - x[0]); }),
      errors,
      QGauss<2>(4),
      VectorTools::Linfty_norm);
    EXPECT_LT(errors.linfty_norm(), 1e-4);
    EXPECT_TRUE(is_close(VectorTools::point_value(solution.dof_handler(),
                                                  solution.vector("heat_flux"),
                                                  {8e-4, 1e-4}),
                         800,
                         1e-4));

    std::ostringstream text;
    {
      DataOut<2> data_out;
      data_out.add_data_vector(solution.dof_handler(), temperature, "T");
      data_out.build_patches();
      data_out.write_gnuplot(text);
    }
    EXPECT_TRUE(mentions(text.str(), {"0.0005 0.001 301"}));

    triangulation.refine_global();
    EXPECT_TRUE(
      mentions(input_error_of([&] { solution.vector("temperature"); }),
               {"has changed"}));
    EXPECT_TRUE(mentions(
      input_error_of([&] { solution.fields.sample("temperature", {{}}); }),
      {"has changed"}));
  }

  TEST(Triangulations, ResultsOfAnyMeshHaveTheirDoFHandler)
  {
    Problem problem = small_problem(gray(1e-7), square_with_hole(1e-6), 3);
    add_hot_and_cold_ends(problem);
    add_walls(problem, {"bottom", "top", "hole"}, diffuse_wall());
    const Solution<2>    solution(solve(problem));
    const DoFHandler<2> &dofs = solution.dof_handler();
    EXPECT_EQ(dofs.get_triangulation().get_boundary_ids().size(), 5U);
    EXPECT_EQ(dofs.begin_active()->material_id(),
              problem.mesh.regions.at(0).number);
    EXPECT_NEAR(VectorTools::compute_mean_value(solution.mappings()[0],
                                                dofs,
                                                QGaussSimplex<2>(3),
                                                solution.vector("temperature"),
                                                0),
                solution.temperature.mean,
                1e-10);
    EXPECT_TRUE(
      mentions(input_error_of([&] { Solution<3>{solution}; }), {"3D mesh"}));
  }

  TEST(Triangulations, FaultsAreNamed)
  {
    Triangulation<2> triangulation;
    GridGenerator::subdivided_hyper_cube(triangulation, 2, 0, 1e-6, true);
    const auto fault = [&](const BoundaryConditions &conditions) {
      return input_error_of([&] {
        solve(triangulation, gray(1e-7), conditions, small_options(1));
      });
    };
    const BoundaryConditionPointer wall = isothermal_wall(300);
    EXPECT_TRUE(mentions(fault({{{0, wall}, {1, wall}, {3, wall}}}),
                         {"no condition", "id 2"}));
    EXPECT_TRUE(mentions(fault({{{2, wall}, {3, wall}, {7, wall}}, {{0, 1}}}),
                         {"no face", "7"}));
    EXPECT_TRUE(mentions(fault({{{1, wall}, {2, wall}, {3, wall}}, {{0, 1}}}),
                         {"two conditions"}));
    EXPECT_TRUE(
      mentions(fault({{{1, wall}, {3, wall}}, {{0, 2}}}), {"do not match"}));
    for (unsigned int level = 0; level < 2; ++level)
      refine_where(triangulation,
                   [](const Point<2> &x) { return x.norm() < 0.36e-6; });
    EXPECT_TRUE(mentions(fault({{{2, wall}, {3, wall}}, {{0, 1}}}),
                         {"within one level"}));
  }

  TEST(Triangulations, TheHostKeepsItsSettings)
  {
    const auto get = reinterpret_cast<int (*)()>(
      dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
    const auto settings = [&] {
      return std::pair(MultithreadInfo::n_threads(),
                       get != nullptr ? get() : 0);
    };
    const auto         before    = settings();
    const unsigned int n_threads = thread_count();
    set_thread_count(1);
    EXPECT_TRUE(solve(square_with_one_hot_wall(gray(1e-7), 1e-6)).converged());
    EXPECT_EQ(settings(), before);
    set_thread_count(n_threads);
  }

  // The next test starts this one on several ranks.
  TEST(Triangulations, DISABLED_OnEachRank)
  {
    int                                    argc = 0;
    char                                 **argv = nullptr;
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    expect_forest_to_equal_one_rank<2>();
    expect_forest_to_equal_one_rank<3>();
  }

  TEST_F(Forest, SeveralRanksEqualOne)
  {
    for (const unsigned int n_ranks : {2, 3})
      {
        std::vector<std::string> command = mpirun(n_ranks);
        command.insert(command.end(),
                       {std::filesystem::read_symlink("/proc/self/exe"),
                        "--gtest_also_run_disabled_tests",
                        "--gtest_color=no",
                        "--gtest_filter=*OnEachRank"});
        EXPECT_EQ(launch(command, {}), 0) << out << errors;
        EXPECT_TRUE(mentions(out, {"[  PASSED  ] 1 test"}));
      }
  }
} // namespace PhononGSIS::Testing
