#pragma once

#include <cstddef>
#include <functional>

// The library's threads are a TBB arena of its own, so that their number is no
// setting of the host program.
namespace PhononGSIS::detail
{
  /** Call @p work(i) for each i below @p n, spread over the threads. */
  void
  parallel_for(std::size_t n, const std::function<void(std::size_t)> &work);

  /** Let @p work, such as deal.II's WorkStream, use just those threads. */
  void
  with_own_threads(const std::function<void()> &work);

  /** How many ranks share this machine with this one, itself included. */
  unsigned int
  ranks_on_this_machine();

  /**
   * The solver's threads call BLAS, so OpenBLAS must start none of its own
   * while one of these lives.
   */
  class SingleThreadedBlas
  {
  public:
    SingleThreadedBlas();
    SingleThreadedBlas(const SingleThreadedBlas &) = delete;
    ~SingleThreadedBlas();

  private:
    const int former_count;
  };
} // namespace PhononGSIS::detail
