#pragma once

#include <string>

namespace PhononGSIS
{
  /** The release and commit of this library, as in "0.1.0+1a2b3c4". */
  std::string
  version();

  /** Set the number of threads. The default is one for each usable core. */
  void
  set_thread_count(unsigned int n_threads);

  unsigned int
  thread_count();
} // namespace PhononGSIS
