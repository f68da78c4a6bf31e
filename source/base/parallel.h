#pragma once

#include <cstddef>
#include <functional>

namespace PhononGSIS::detail
{
  /** Call @p work(i) for each i below @p n, spread over the threads. */
  void
  parallel_for(std::size_t n, const std::function<void(std::size_t)> &work);

  /** How many ranks share this machine with this one, itself included. */
  unsigned int
  ranks_on_this_machine();
} // namespace PhononGSIS::detail
