#pragma once

#include <cstddef>
#include <functional>

namespace PhononGSIS::detail
{
  /** Call @p work(i) for each i below @p n, spread over the threads. */
  void
  parallel_for(std::size_t n, const std::function<void(std::size_t)> &work);

  /** Start MPI unless it is running. It is finalized when the program ends. */
  void
  require_mpi();
} // namespace PhononGSIS::detail
