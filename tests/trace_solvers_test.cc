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
    const unsigned int coarse =
      solve(rod(gray(1e-7), 6, TraceSolver::multigrid)).trace_iterations;
    EXPECT_GT(coarse, 0U);
    EXPECT_LE(
      solve(rod(gray(1e-7), 12, TraceSolver::multigrid)).trace_iterations,
      1.25 * coarse);
  }

  TEST(TraceSolvers, SlowCasesTakeFewSweeps)
  {
    EXPECT_LE(solve(paper_case("C", 1e-7)).sweeps(), 40U);
    for (const double size : {1e-8, 1e-7, 1e-3})
      EXPECT_LE(solve(paper_case("porous", size)).sweeps(), 50U) << size;

    // A closure that does not know the walls takes about 115.
    EXPECT_LE(solve(paper_case("D", 1e-4, 50)).sweeps(), 70U);
  }
} // namespace PhononGSIS::Testing
