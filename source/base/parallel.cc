#include <phonon_gsis/base/runtime.h>

#include "base/parallel.h"

#include <deal.II/base/multithread_info.h>

#include <dlfcn.h>
#include <mpi.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cstdlib>

namespace PhononGSIS
{
  namespace
  {
    /** The solver's threads call BLAS, so BLAS must not start its own. */
    void
    use_one_blas_thread()
    {
      if (void *const set_threads =
            dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
        reinterpret_cast<void (*)(int)>(set_threads)(1);
    }

    unsigned int &
    chosen_thread_count()
    {
      static unsigned int count = 0;
      return count;
    }

    bool
    started_by_mpirun()
    {
      return std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr ||
             std::getenv("PMI_RANK") != nullptr ||
             std::getenv("PMIX_RANK") != nullptr;
    }
  } // namespace

  void
  set_thread_count(const unsigned int n_threads)
  {
    use_one_blas_thread();
    dealii::MultithreadInfo::set_thread_limit(std::max(n_threads, 1U));
    chosen_thread_count() = dealii::MultithreadInfo::n_threads();
  }

  unsigned int
  thread_count()
  {
    // TBB, unlike deal.II, counts only the cores that this process may use.
    if (chosen_thread_count() == 0)
      set_thread_count(
        std::min<unsigned int>(tbb::this_task_arena::max_concurrency(),
                               dealii::MultithreadInfo::n_threads()));
    return chosen_thread_count();
  }

  void
  detail::parallel_for(const std::size_t                       n,
                       const std::function<void(std::size_t)> &work)
  {
    if (thread_count() > 1)
      tbb::parallel_for(std::size_t(0), n, work);
    else
      for (std::size_t i = 0; i < n; ++i)
        work(i);
  }

  void
  detail::require_mpi()
  {
    int running = 0;
    MPI_Initialized(&running);
    if (running != 0)
      return;

    // A lone process needs neither Open MPI's daemon nor its network probes.
    if (!started_by_mpirun())
      for (const auto &[name, value] :
           {std::pair{"OMPI_MCA_ess_singleton_isolated", "1"},
            {"OMPI_MCA_pml", "ob1"},
            {"OMPI_MCA_btl", "self"},
            {"OMPI_MCA_osc", "sm"},
            {"HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio"}})
        setenv(name, value, 0);

    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    std::atexit([] { MPI_Finalize(); });
  }
} // namespace PhononGSIS
