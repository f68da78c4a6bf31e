#include "solvers/discretized_problem.h"
#include "support.h"
#include "support/task_graph.h"

#include <atomic>

namespace PhononGSIS::Testing
{
  using namespace detail;

  TEST(Threading, EveryTaskRunsOnceAndAfterThoseThatItAwaits)
  {
    const Threads                          threads(4);
    std::mt19937                           random(5);
    TaskGraph                              graph;
    std::vector<std::vector<unsigned int>> earlier(400);
    std::map<unsigned int, unsigned int>   last_in_chain;
    for (unsigned int task = 0; task < earlier.size(); ++task)
      {
        const unsigned int chain = random() % 9;
        if (task > 0)
          earlier[task] = {static_cast<unsigned int>(random() % task)};
        graph.add(chain, 1 + random() % 5, earlier[task]);
        if (last_in_chain.count(chain) > 0)
          earlier[task].push_back(last_in_chain[chain]);
        last_in_chain[chain] = task;
      }

    std::vector<std::atomic<int>> n_runs(earlier.size());
    graph.run([&](const unsigned int task, const unsigned int worker) {
      EXPECT_LT(worker, 4U);
      for (const unsigned int other : earlier[task])
        EXPECT_EQ(n_runs[other], 1);
      ++n_runs[task];
    });
    for (const std::atomic<int> &count : n_runs)
      EXPECT_EQ(count, 1);

    EXPECT_THROW(
      graph.run([](const unsigned int task, unsigned int /*worker*/) {
        if (task == 100)
          throw std::range_error("a task failed");
      }),
      std::range_error);
  }

  TEST(Threading, ParallelismIsAllWorkOverTheLongestPath)
  {
    TaskGraph graph;
    graph.add(0, 2, {});
    graph.add(1, 1, {});
    graph.add(1, 3, {0});
    graph.add(2, 4, {});
    EXPECT_DOUBLE_EQ(graph.parallelism(), 10. / 5);
  }

  TEST(Threading, MoreThreadsThanDirectionsAreOfUse)
  {
    const Threads threads(64);
    Problem problem = small_problem(graphene(3), cube(2, 1e-6, 64, tensor), 3);
    problem.angles.directions = 16;
    add_hot_and_cold_ends(problem);
    add_walls(problem, {"bottom", "top"}, diffuse_wall());
    const DiscretizedProblem p(problem);
    EXPECT_GT(p.order.stages.at(0).graph.parallelism(), 2 * 16);
    EXPECT_LE(p.order.tiles.n_teams, 6U);
  }

  TEST(Threading, ThreadCountsAgreeAndEachRepeatsItsBits)
  {
    Problem problem           = paper_case("porous", 2e-6);
    problem.material          = graphene(3);
    problem.degree            = 2;
    problem.angles.directions = 12;
    problem.solver.tolerance  = 1e-12;

    std::optional<Results> first;
    for (const unsigned int count : {1, 2, 5, 24})
      {
        const Threads threads(count);
        const Results a = solve(problem), b = solve(problem);
        for (std::size_t i = 0; i < a.fields.nodal.size(); ++i)
          EXPECT_TRUE(a.fields.nodal[i].components ==
                      b.fields.nodal[i].components);
        EXPECT_EQ(a.heat_flow, b.heat_flow);

        first = first.value_or(a);
        EXPECT_TRUE(is_close(
          a.kappa_effective.value(), first->kappa_effective.value(), 1e-10));
        EXPECT_LT(largest_difference(
                    a, *first, "temperature", random_points(problem.mesh, 50)),
                  1e-10);
      }
  }
} // namespace PhononGSIS::Testing
