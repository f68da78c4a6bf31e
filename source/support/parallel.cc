#include <phonon_gsis/base/runtime.h>

#include "support/parallel.h"

#include <deal.II/base/multithread_info.h>

#include <dlfcn.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cstdlib>

namespace PhononGSIS
{
  namespace
  {
    struct Threads
    {
      /** Work is divided by the count, even if fewer threads may run. */
      explicit Threads(const unsigned int count)
        : count(count)
        , arena(std::min(count, most_running()))
      {}

      /**
       * TBB, unlike deal.II, counts only the cores that this process may use.
       */
      static unsigned int
      most_running()
      {
        return std::min(unsigned(tbb::this_task_arena::max_concurrency()),
                        dealii::MultithreadInfo::n_threads());
      }

      unsigned int    count;
      tbb::task_arena arena;
    };

    std::unique_ptr<Threads> &
    threads()
    {
      static auto chosen = std::make_unique<Threads>(std::clamp(
        dealii::MultithreadInfo::n_cores() / detail::ranks_on_this_machine(),
        1U,
        Threads::most_running()));
      return chosen;
    }

    /** Returns the former count, or 0 if the BLAS is not OpenBLAS. */
    int
    set_blas_threads(const int count)
    {
      void *const get = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
      void *const set = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
      if (get == nullptr || set == nullptr)
        return 0;
      const int former = reinterpret_cast<int (*)()>(get)();
      reinterpret_cast<void (*)(int)>(set)(count);
      return former;
    }
  } // namespace

  void
  set_thread_count(const unsigned int n_threads)
  {
    threads() = std::make_unique<Threads>(std::max(n_threads, 1U));
  }

  unsigned int
  thread_count()
  {
    return threads()->count;
  }

  void
  detail::with_own_threads(const std::function<void()> &work)
  {
    threads()->arena.execute(work);
  }

  void
  detail::parallel_for(const std::size_t                       n,
                       const std::function<void(std::size_t)> &work)
  {
    if (thread_count() > 1 && n > 1)
      threads()->arena.execute(
        [&] { tbb::parallel_for(std::size_t(0), n, work); });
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

  detail::SingleThreadedBlas::SingleThreadedBlas()
    : former_count(set_blas_threads(1))
  {}

  detail::SingleThreadedBlas::~SingleThreadedBlas()
  {
    set_blas_threads(former_count);
  }
} // namespace PhononGSIS
