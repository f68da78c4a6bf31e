#pragma once

#include <functional>
#include <optional>
#include <string>

namespace PhononGSIS::detail
{
  /**
   * Run @p work in a silent child process and return its result, or nothing if
   * the child died. An exception in the child comes back as an InputError. This
   * shields the program from libraries that crash on damaged files.
   */
  std::optional<std::string>
  run_in_child_process(const std::function<std::string()> &work);
} // namespace PhononGSIS::detail
