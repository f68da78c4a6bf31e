#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace PhononGSIS
{
  /** What a run tells its user: shown on a stream, and kept for log.txt. */
  class Log
  {
  public:
    /** A log that shows nothing. */
    Log() = default;

    explicit Log(std::ostream &terminal);

    void
    print(const std::string &line);

    /** Print a warning, and keep it for the summary. */
    void
    warn(const std::string &message);

    /** Everything printed so far. */
    const std::string &
    text() const;

    const std::vector<std::string> &
    warnings() const;

  private:
    std::ostream            *terminal = nullptr;
    std::string              printed;
    std::vector<std::string> warned;
  };
} // namespace PhononGSIS
