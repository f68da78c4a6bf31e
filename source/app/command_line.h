#pragma once

#include <optional>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  struct CommandLine
  {
    /** @p arguments excludes the program's name. A fault is an InputError. */
    explicit CommandLine(const std::vector<std::string> &arguments);

    std::string file;

    /** The entries and values of --set, in order. */
    std::vector<std::pair<std::string, std::string>> settings;

    std::optional<unsigned int> threads;
    bool                        check            = false;
    bool                        resume           = false;
    bool                        print_parameters = false;
    bool                        help             = false;
    bool                        version          = false;

    std::string usage;
  };
} // namespace PhononGSIS::detail
