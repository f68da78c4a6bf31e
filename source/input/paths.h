#pragma once

#include <filesystem>
#include <string>

namespace PhononGSIS::detail
{
  /**
   * A path with $NAME, ${NAME} and a leading ~ replaced as a shell would. A
   * variable that is not set is an InputError, unless a file or folder, seen
   * from @p folder, really has such a name.
   */
  std::string
  with_variables_expanded(const std::string           &path,
                          const std::filesystem::path &folder);
} // namespace PhononGSIS::detail
