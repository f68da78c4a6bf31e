#include "base/stopwatch.h"
#include "driver/description.h"
#include "driver/problem_parameters.h"
#include "driver/solve.h"
#include "driver/task.h"
#include "output/summary.h"
#include "output/vtu_text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    class SolveTask : public Task
    {
    public:
      SolveTask(const Parameters &prm, Log &log)
        : prm(prm)
        , problem(read_problem(prm, log))
        , discretized(problem)
        , setup_seconds(clock.seconds())
      {
        warn_of_size(problem.mesh, prm.text("Mesh/Geometry") == "file", log);
      }

      void
      describe(const bool in_detail, Log &log) const override
      {
        describe_material(problem.material, prm.text("Material/Model"), log);
        describe_size(discretized, log);
        if (in_detail)
          describe_boundaries(discretized, log);
      }

      Outcome
      run(const OutputDirectory &directory, Log &log) override
      {
        const Results results = solve(discretized, setup_seconds, log);
        print_summary(results, log);
        directory.write("convergence.csv",
                        convergence_csv(results.convergence));
        directory.write("solution.vtu",
                        vtu_text(results.fields, results.converged()));
        return {summary_of(results),
                results.converged() ?
                  "" :
                  failure_message(results.convergence, problem.solver)};
      }

    private:
      const Stopwatch          clock;
      const Parameters        &prm;
      const Problem            problem;
      const DiscretizedProblem discretized;
      const double             setup_seconds;
    };

    const bool registered =
      tasks().add("solve", nullptr, [](const Parameters &prm, Log &log) {
        return std::make_unique<SolveTask>(prm, log);
      });
  } // namespace
} // namespace PhononGSIS::detail
