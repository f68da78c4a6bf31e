#include <phonon_gsis/base/log.h>

#include <ostream>

namespace PhononGSIS
{
  Log::Log(std::ostream &terminal)
    : terminal(&terminal)
  {}

  void
  Log::print(const std::string &line)
  {
    printed += line + '\n';
    if (terminal != nullptr)
      *terminal << line << std::endl;
  }

  void
  Log::warn(const std::string &message)
  {
    warned.push_back(message);
    print("Warning: " + message);
  }

  const std::string &
  Log::text() const
  {
    return printed;
  }

  const std::vector<std::string> &
  Log::warnings() const
  {
    return warned;
  }
} // namespace PhononGSIS
