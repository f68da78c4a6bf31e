#include <phonon_gsis/base/errors.h>

#include "input/paths.h"

#include <algorithm>
#include <cctype>
#include <cstdlib>

namespace PhononGSIS::detail
{
  std::string
  with_variables_expanded(const std::string           &path,
                          const std::filesystem::path &folder)
  {
    const bool        is_in_home = path == "~" || path.rfind("~/", 0) == 0;
    const std::string text = is_in_home ? "${HOME}" + path.substr(1) : path;

    std::string expanded;
    for (std::size_t at = 0; at < text.size();)
      {
        const bool        has_braces = text.compare(at, 2, "${") == 0;
        const std::size_t first      = at + (has_braces ? 2 : 1);
        std::size_t       end        = first;
        while (text[at] == '$' &&
               (std::isalnum(static_cast<unsigned char>(text[end])) != 0 ||
                text[end] == '_'))
          ++end;
        if (end == first || (has_braces && text[end] != '}'))
          {
            expanded += text[at++];
            continue;
          }

        const std::string name  = text.substr(first, end - first);
        const char *const value = std::getenv(name.c_str());
        if (value != nullptr && *value != 0)
          {
            expanded += value;
            at = end + (has_braces ? 1 : 0);
          }
        else if (std::error_code error;
                 exists(folder /
                          (expanded + text.substr(at, text.find('/', at) - at)),
                        error))
          expanded += text[at++];
        else
          throw InputError(
            "the environment variable " + name +
            " is not set. Export it, or write the path in full.");
      }
    return expanded;
  }
} // namespace PhononGSIS::detail
