#pragma once

#include <phonon_gsis/base/log.h>
#include <phonon_gsis/base/parameters.h>

#include <map>

namespace PhononGSIS::detail
{
  /**
   * The entries that the user set and that have no effect. Those are the ones
   * that nothing has read, and the ones that were disregarded for a reason.
   */
  class IdleEntries
  {
  public:
    /**
     * Until a task has run, only the sections that define its problem can be
     * judged. A postprocessor may yet read any other entry.
     */
    IdleEntries(const Parameters &prm, bool has_run);

    /** Keep those that are idle at another point of a study too. */
    void
    intersect(const IdleEntries &other);

    /** Leave out those that have been warned of. */
    void
    subtract(const IdleEntries &other);

    /** One warning for each reason. */
    void
    warn(Log &log) const;

  private:
    struct Finding
    {
      std::string origin, reason;
    };

    std::map<std::string, Finding> findings;
  };
} // namespace PhononGSIS::detail
