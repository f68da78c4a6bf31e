#include "support.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    Problem
    rod(const Material    &material,
        const unsigned int cells,
        const TraceSolver  method)
    {
      Problem problem =
        small_problem(material, cube(3, 1e-6, cells, tensor), 1);
      problem.angles              = {4, 1};
      problem.solver.trace_solver = method;
      problem.solver.tolerance    = 1e-9;
      add_hot_and_cold_ends(problem);
      add_walls(problem, {"bottom", "top", "back", "front"}, diffuse_wall());
      return problem;
    }

    unsigned int
    sweeps_to_converge(const Problem &problem)
    {
      const Results results = solve(problem);
      EXPECT_TRUE(results.converged());
      return results.sweeps();
    }

    unsigned int
    multigrid_iterations(const unsigned int cells)
    {
      const Results results =
        solve(rod(gray(1e-7), cells, TraceSolver::multigrid));
      EXPECT_TRUE(results.converged());
      return results.trace_iterations;
    }
  } // namespace

  TEST(TraceSolvers, MultigridGivesTheDirectAnswerInAsManySweeps)
  {
    for (Problem problem : {rod(gray(1e-7, 1e-7), 3, TraceSolver::direct),
                            paper_case("porous", 1e-5)})
      {
        problem.degree              = 1;
        problem.solver.tolerance    = 1e-9;
        const Results direct        = solve(problem);
        problem.solver.trace_solver = TraceSolver::multigrid;
        const Results multigrid     = solve(problem);
        EXPECT_TRUE(multigrid.converged());
        EXPECT_TRUE(is_close(multigrid.kappa_effective.value(),
                             direct.kappa_effective.value(),
                             1e-8));
        EXPECT_LE(multigrid.sweeps(), direct.sweeps() + 2);
      }
  }

  TEST(TraceSolvers, MultigridIterationsStayNearlyFlatUnderRefinement)
  {
    const unsigned int coarse = multigrid_iterations(6);
    EXPECT_GT(coarse, 0U);
    EXPECT_LE(multigrid_iterations(12), 1.25 * coarse);
  }

  TEST(TraceSolvers, SlowCasesTakeFewSweeps)
  {
    EXPECT_LE(sweeps_to_converge(paper_case("C", 1e-7)), 40U);
    for (const double size : {1e-8, 1e-7, 1e-3})
      EXPECT_LE(sweeps_to_converge(paper_case("porous", size)), 50U) << size;

    // The closure alone takes over 60, and over 100 if it ignores the walls.
    EXPECT_LE(sweeps_to_converge(paper_case("D", 1e-4, 50)), 35U);
  }

  TEST(TraceSolvers, ThermalizingWallsNeedNoWallDiffusion)
  {
    Problem problem = paper_case("D", 1e-4, 50);
    for (Boundaries::Wall &wall : problem.boundaries.walls)
      if (wall.condition->type() != BoundaryCondition::Type::absorbing)
        wall.condition = thermalizing_wall();
    EXPECT_LE(sweeps_to_converge(problem), 22U);
  }

  // With one synthetic system, this takes over 40 sweeps.
  TEST(TraceSolvers, AShortRangeServesManyFrequencyNodes)
  {
    Problem problem  = paper_case("C", 1e-8);
    problem.material = graphene(128);
    problem.mesh =
      make_mesh(Box{2, {1e-8, 1e-8}, {{2, 10, 1}}, simplex, {0, 2}});
    problem.angles.directions = 32;
    EXPECT_LE(sweeps_to_converge(problem), 28U);
  }

  TEST(TraceSolvers, SweepsGrowLittleWithTheModes)
  {
    Problem problem        = paper_case("D", 1e-6);
    problem.degree         = 2;
    const unsigned int few = sweeps_to_converge(problem);
    problem.material       = graphene(80);
    EXPECT_LE(sweeps_to_converge(problem), 1.5 * few);
  }
} // namespace PhononGSIS::Testing
