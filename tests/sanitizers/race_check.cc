// Solves two small problems on four threads, for ThreadSanitizer to watch.

#include <phonon_gsis/base/runtime.h>
#include <phonon_gsis/driver/problem.h>
#include <phonon_gsis/material/graphene.h>

#include "support/parallel.h"
#include "transport/kernel/instruction_sets.h"

#include <thread>

namespace PhononGSIS::detail
{
  // These replace the library's: the sanitizer cannot see how TBB's threads
  // wait for each other, and only the portable kernel is compiled for it.
  void
  parallel_for(const std::size_t                       n,
               const std::function<void(std::size_t)> &work)
  {
    std::vector<std::thread> threads;
    for (std::size_t first = 0; first < std::min<std::size_t>(n, 4); ++first)
      threads.emplace_back([&, first] {
        for (std::size_t i = first; i < n; i += 4)
          work(i);
      });
    for (std::thread &thread : threads)
      thread.join();
  }

  std::vector<InstructionSet>
  available_instruction_sets()
  {
    return {{"portable", 2, Kernel::portable::sweep}};
  }
} // namespace PhononGSIS::detail

// The solver divides its work for four threads, while deal.II's assembly, on
// TBB, keeps to one.
unsigned int
PhononGSIS::thread_count()
{
  return 4;
}

int
main()
{
  using namespace PhononGSIS;
  set_thread_count(1);

  Problem problem;
  problem.material          = make_material(Graphene{300, 1});
  problem.mesh              = make_mesh(Box{2, {1e-7, 1e-7}, {{10, 10, 1}}});
  problem.degree            = 2;
  problem.angles.directions = 8;
  problem.boundaries = {{{"bottom", diffuse_wall()}, {"top", specular_wall()}},
                        {{"left", "right", 1}}};
  const bool with_three_modes = solve(problem).converged();

  problem.material.modes.resize(1);
  return with_three_modes && solve(problem).converged() ? 0 : 1;
}
