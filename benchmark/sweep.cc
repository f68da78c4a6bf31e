// The cost of a sweep, everything included, on an unstructured mesh.

#include <phonon_gsis/base/runtime.h>
#include <phonon_gsis/material/graphene.h>

#include "benchmark.h"
#include "solvers/discretized_problem.h"
#include "support/text.h"
#include "transport/transport_operator.h"

namespace PhononGSIS::Benchmark
{
  using namespace detail;

  Problem
  cavity(const unsigned int degree)
  {
    Log     silent;
    Problem problem;
    problem.material = make_material(Graphene());
    problem.mesh     = make_mesh(
      MeshFile{PHONON_GSIS_SOURCE_DIR "/meshes/square_with_hole.msh", 2, 1e-6},
      silent);
    problem.degree            = degree;
    problem.angles.directions = 48;
    problem.boundaries.walls  = {{"left", isothermal_wall(300.5)},
                                 {"right", isothermal_wall(299.5)},
                                 {"bottom", diffuse_wall()},
                                 {"top", diffuse_wall()},
                                 {"hole", diffuse_wall()}};
    return problem;
  }

  double
  seconds_per_solve(const Problem     &problem,
                    const std::string &sweep,
                    const double       frequency)
  {
    const DiscretizedProblem p(problem, {}, {}, {frequency});
    InstructionSet           set = available_instruction_sets().back();
    for (const InstructionSet &available : available_instruction_sets())
      if (available.name == sweep)
        set = available;
    TransportOperator transport = p.transport_operator(
      frequency > 0 ? 2 : 1,
      sweep == "meshworker" ?
        make_meshworker_sweep(p.phase_space, p.discretization) :
        make_fast_sweep(p.phase_space, set));
    transport.rate = p.wave_rate();
    State x(transport.layout.size()), r;
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = std::sin(i);

    const auto   sweep_once = [&] { transport.homogeneous_residual(x, r); };
    const double first      = best_seconds(1, sweep_once);
    return std::min(first,
                    best_seconds(
                      static_cast<unsigned int>(std::min(100., 0.7 / first)),
                      sweep_once)) /
           (p.grid.cells.size() * p.phase_space.n_directions() * p.media.width);
  }

  void
  measure_sweep()
  {
    set_thread_count(1);
    const double peak = peak_rate(), cubic = seconds_per_solve(cavity(3));
    report("Peak of one core, " + available_instruction_sets().back().name,
           peak / 1e9,
           "GFlop/s");
    report("One solve at degree 3", cubic * 1e9, "ns");
    report_at_most("  in operations at the peak", cubic * peak, 2000);
    report_at_most("One solve at degree 4, in operations",
                   seconds_per_solve(cavity(4)) * peak,
                   4500);
    report_at_least("Fast sweep against MeshWorker's",
                    seconds_per_solve(cavity(3), "meshworker") / cubic,
                    10);

    const double complex = seconds_per_solve(cavity(3), "", 1e8);
    report_at_most("A complex solve against a real one",
                   complex / seconds_per_solve(cavity(3)),
                   4);

    Problem divided      = cavity(3);
    divided.mesh.regions = {{"left", 0, {}}};
    for (unsigned int cell = 0; cell < divided.mesh.cells.size(); ++cell)
      if (divided.mesh.vertices[divided.mesh.cells[cell][0]][0] < 0.5e-6)
        divided.mesh.regions[0].cells.push_back(cell);
    divided.regions = {
      {"left", make_material(Graphene{300, 8, 0.335e-9, 1e-3})}};
    const double with_interface = seconds_per_solve(divided);
    report_at_most("One solve in two materials against one",
                   with_interface / seconds_per_solve(cavity(3)),
                   1.15);

    // With empty lanes, one mode would cost over 8 times as much for each
    // solve.
    for (const unsigned int dimension : {2, 3})
      for (const unsigned int n_modes : {1, 2, 3, 4})
        {
          Problem problem = cavity(3);
          problem.material.modes.resize(n_modes);
          problem.material.dimension = dimension;
          report(concat("One solve with ",
                        n_modes,
                        " modes against 24, ",
                        dimension,
                        "D material"),
                 seconds_per_solve(problem) / cubic);
        }
  }
} // namespace PhononGSIS::Benchmark
