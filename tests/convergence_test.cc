// A converged run has what it reports right to about its tolerance, whatever
// its size in free paths.

#include "program_fixture.h"

#include <algorithm>
#include <random>

namespace PhononGSIS::Testing
{
  namespace
  {
    const double size = 1e-6;

    /**
     * A sample of about @p free_paths across, driven in one of several ways.
     */
    Problem
    random_problem(const unsigned int seed, const double free_paths)
    {
      std::mt19937 random(seed);
      const auto   pick    = [&](const unsigned int n) { return random() % n; };
      const auto   decades = [&](const double low, const double high) {
        return std::pow(10,
                        std::uniform_real_distribution<>(low, high)(random));
      };

      Material material;
      material.dimension    = 2 + pick(2);
      const bool has_normal = pick(2) == 0;
      for (unsigned int m = 1 + pick(5); m > 0; --m)
        {
          const double v = decades(3, 4), rate = v / size * free_paths;
          material.modes.push_back({decades(4, 6),
                                    v,
                                    1 / v,
                                    rate * decades(-1, 0),
                                    has_normal ? rate * decades(-1, 0.5) : 0});
        }

      const unsigned int cells = 3 + pick(4);
      Box                box{2,
              {size, size * decades(-1, 0.5)},
              {{cells, cells, 1}},
              pick(2) == 0 ? simplex : tensor};
      Problem            problem = small_problem(
        material,
        jiggled(
          make_mesh(box), 0.15 * std::min(size, box.size[1]) / cells, seed),
        1 + pick(3));

      const std::array<BoundaryConditionPointer, 3> walls = {
        {diffuse_wall(), thermalizing_wall(), specular_wall()}};
      const unsigned int drive = pick(4);
      if (drive == 0)
        add_hot_and_cold_ends(problem);
      else if (drive == 1)
        problem.boundaries.periodic = {{"left", "right", 1}};
      else if (drive == 2)
        {
          add_walls(problem, {"left"}, heat_flux_wall([=](const Vector3 &x) {
                      return 1e8 / (1 + free_paths) * (1 + x[1] / size);
                    }));
          add_walls(problem, {"right"}, isothermal_wall(300));
        }
      else
        {
          add_walls(problem, {"left", "right"}, isothermal_wall(300));
          problem.heat_generation = [=](const Vector3 &x) {
            return 1e15 / (1 + free_paths) * x[0] / size;
          };
        }

      if (pick(4) == 0)
        problem.boundaries.periodic.push_back({"bottom", "top"});
      else
        for (const char *const side : {"bottom", "top"})
          add_walls(problem, {side}, walls[pick(3)]);
      return problem;
    }

    /** The largest relative difference of two solves in what they report. */
    double
    distance(const Results &a, const Results &b)
    {
      double heat = std::abs(b.heat_generation), largest = 0;
      for (const auto &boundary : b.heat_flow)
        heat = std::max(heat, std::abs(boundary.second));
      const double range = std::max({b.temperature.max - 300,
                                     300 - b.temperature.min,
                                     b.kappa_effective ? 0.5 : 0});
      const auto   note =
        [&](const double first, const double second, const double scale) {
          largest = std::max(largest, std::abs((first - second) / scale));
        };

      for (const auto &[name, flow] : b.heat_flow)
        note(a.heat_flow.at(name), flow, heat);
      note(a.thermal_resistance.value(),
           b.thermal_resistance.value(),
           b.thermal_resistance.value());
      note(a.kappa_effective.value_or(1),
           b.kappa_effective.value_or(1),
           b.kappa_effective.value_or(1));
      note(a.temperature.min, b.temperature.min, range);
      note(a.temperature.max, b.temperature.max, range);
      note(a.temperature.mean, b.temperature.mean, range);
      return largest;
    }

    using Convergence = ProgramTest;
  } // namespace

  TEST_F(Convergence, ResultsMeetTheToleranceOverNineDecadesOfSize)
  {
    const double tolerance = 1e-6;
    for (unsigned int seed = 0; seed < 100; ++seed)
      {
        const double free_paths  = std::pow(10., seed % 10 - 2.);
        Problem      problem     = random_problem(seed, free_paths);
        problem.solver.tolerance = std::max(1e-11, 1e-15 * free_paths);
        const Results exact      = solve(problem);

        ASSERT_TRUE(exact.converged()) << seed;

        problem.solver.tolerance = tolerance;
        for (const auto &[scheme, method] :
             {std::pair{Scheme::gsis_gmres, TraceSolver::direct},
              {Scheme::gsis_gmres, TraceSolver::multigrid},
              {Scheme::gsis, TraceSolver::direct}})
          {
            problem.solver.scheme       = scheme;
            problem.solver.trace_solver = method;
            const Results results       = solve(problem);
            SCOPED_TRACE(testing::Message()
                         << "seed " << seed << ", scheme " << int(scheme)
                         << ", trace solver " << int(method));

            EXPECT_TRUE(results.converged());
            EXPECT_LT(distance(results, exact),
                      (scheme == Scheme::gsis ? 25 : 10) * tolerance);
          }
      }
  }

  // The free path is 1 nm. Between black walls the gradient is that of a slab
  // which is longer by twice Milne's extrapolation length, 0.7104 free paths.
  TEST_F(Convergence, LargeSamplesFollowFouriersLawOrBlameRounding)
  {
    const std::vector<std::string> gray = {
      "Material/Model=gray",
      "Material/Gray/Resistive relaxation time=1e-12",
      "Mesh/Cells=10",
      "Boundaries/Diffuse=",
      "Boundaries/Specular=bottom, top"};
    const auto run_at = [&](const std::string &length,
                            const std::string &method) {
      std::vector<std::string> settings = gray;
      settings.insert(
        settings.end(),
        {"Mesh/Length=" + length, "Solver/Trace solver=" + method});
      return run(small_case, settings);
    };

    for (const std::string length : {"1e-3", "3e-3", "1e-2"})
      for (const char *const method : {"direct", "amg"})
        {
          ASSERT_EQ(run_at(length, method), 0) << errors;
          const double flow = 1. / 3 / (1 + 2 * 0.7104e-9 / std::stod(length));
          EXPECT_TRUE(is_close(summary("heat_flow/left"), flow, 1e-6))
            << length;
          EXPECT_TRUE(is_close(summary("thermal_resistance"), 1 / flow, 1e-6))
            << length;
          EXPECT_EQ(out.find("rounding"), std::string::npos) << out;
        }

    EXPECT_EQ(run_at("1e4", "direct"), 2);
    EXPECT_TRUE(mentions(errors, {"rounding", "free paths"}));
  }
} // namespace PhononGSIS::Testing
