#include <phonon_gsis/base/runtime.h>

#include "base/memory.h"
#include "base/parallel.h"

#include <deal.II/base/multithread_info.h>

#include <dlfcn.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cstdlib>
#include <algorithm>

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

    /** TBB, unlike deal.II, counts only the cores that this process may use. */
    unsigned int
    default_thread_count()
    {
      const unsigned int share =
        dealii::MultithreadInfo::n_cores() / detail::ranks_on_this_machine();
      return std::min({unsigned(tbb::this_task_arena::max_concurrency()),
                       dealii::MultithreadInfo::n_threads(),
                       share});
    }
  } // namespace

  void
  set_thread_count(const unsigned int n_threads)
  {
    use_one_blas_thread();
    dealii::MultithreadInfo::set_thread_limit(std::max(n_threads, 1U));
    detail::prepare_heap();
    chosen_thread_count() = dealii::MultithreadInfo::n_threads();
  }

  unsigned int
  thread_count()
  {
    if (chosen_thread_count() == 0)
      set_thread_count(default_thread_count());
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

  unsigned int
  detail::ranks_on_this_machine()
  {
    for (const char *const name :
         {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"})
      if (const char *const count = std::getenv(name))
        return std::max(std::atoi(count), 1);
    return 1;
  }
} // namespace PhononGSIS
