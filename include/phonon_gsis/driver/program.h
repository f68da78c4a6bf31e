#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace PhononGSIS
{
  /**
   * The phonon-gsis program, with whatever models have been registered. It
   * throws nothing, and returns the exit status: 0 converged, 1 bad input, 2
   * not converged, 3 any other failure.
   */
  int
  run_program(int argc, const char *const *argv);

  /** The same for @p arguments without the program's name, on other streams. */
  int
  run_program(const std::vector<std::string> &arguments,
              std::ostream                   &out,
              std::ostream                   &errors);
} // namespace PhononGSIS
