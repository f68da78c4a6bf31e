#include "app/idle_entries.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    std::string
    section_of(const std::string &entry)
    {
      return entry.substr(0, entry.find('/'));
    }

    /** The choice that left an entry unread, if one is to blame. */
    std::string
    reason_for(const std::string &entry, const Parameters &prm)
    {
      const std::string section   = section_of(entry);
      const bool        is_region = section.rfind("Region ", 0) == 0;
      const bool        has_mesh =
        !find_name(prm.text("Task"), {"bulk", "contraction"});
      if (section == "Material" && has_mesh &&
          !prm.section_names("Region").empty())
        return concat("no cell takes subsection Material, or its Model is ",
                      prm.text("Material/Model"));
      if (entry.find("/Gray/Resistive") != std::string::npos &&
          !prm.is_default(section + "/Gray/Conductivity"))
        return "the Conductivity takes its place";

      const std::string choice =
        section == "Material"          ? "Material/Model" :
        !has_mesh || section == "Time" ? "Task" :
        is_region ? (prm.is_default(section + "/Model") ? "Material" :
                                                          section) +
                      "/Model" :
        section == "Mesh"   ? "Mesh/Geometry" :
        section == "Source" ? "Source/Model" :
                              "";
      return choice.empty() ? "nothing in this run uses it" :
                              concat(choice, " is ", prm.text(choice));
    }
  } // namespace

  IdleEntries::IdleEntries(const Parameters &prm, const bool has_run)
  {
    // Reading from a copy leaves the entries unused.
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
    const Parameters choices(prm);
    for (const auto &[entry, reason] : prm.unused())
      if (has_run || !reason.empty() ||
          find_name(section_of(entry),
                    {"Material", "Mesh", "Source", "Time"}) ||
          entry.rfind("Region ", 0) == 0 || choices.text("Task") == "bulk" ||
          choices.text("Task") == "contraction")
        findings[entry] = {prm.origin(entry),
                           reason.empty() ? reason_for(entry, choices) :
                                            reason};
  }

  void
  IdleEntries::intersect(const IdleEntries &other)
  {
    IdleEntries only_here = *this;
    only_here.subtract(other);
    subtract(only_here);
  }

  void
  IdleEntries::subtract(const IdleEntries &other)
  {
    for (const auto &finding : other.findings)
      findings.erase(finding.first);
  }

  void
  IdleEntries::warn(Log &log) const
  {
    std::map<std::string, std::vector<std::string>> by_reason;
    for (const auto &[entry, finding] : findings)
      by_reason[finding.reason].push_back(entry);
    for (const auto &[reason, entries] : by_reason)
      log.warn((entries.size() == 1 ?
                  findings.at(entries[0]).origin + " has" :
                  "the entries " + join(entries) + " have") +
               " no effect: " + reason + '.');
  }
} // namespace PhononGSIS::detail
