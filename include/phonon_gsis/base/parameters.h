#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace PhononGSIS
{
  /** The values that a parameter accepts. */
  struct Pattern
  {
    /** For the reference and for messages: "a whole number from 1 to 4". */
    std::string description;

    /** Returns the standard spelling of a value, or throws an InputError. */
    std::function<std::string(const std::string &)> check;

    enum class Kind
    {
      text,
      whole,
      real,
      input_path
    };
    Kind kind = Kind::text;

    /** The SI unit of the value, such as "W/m^2", if it has one. */
    std::string unit = {};

    static Pattern
    text();
    static Pattern
    flag();
    static Pattern
    choice(const std::vector<std::string> &choices);
    static Pattern
    integer(unsigned int least, unsigned int most);
    static Pattern
    number(double least, double most);
    static Pattern
    positive_number();

    /** A positive number in this SI unit, or with another unit of its kind. */
    static Pattern
    quantity(const std::string &unit);

    /** The same within a range, in the SI unit. */
    static Pattern
    quantity(const std::string &unit, double least, double most);

    /** A positive time, in seconds or with a unit, or `inf`. */
    static Pattern
    relaxation_time();

    /** A positive length, in metres or with a unit. */
    static Pattern
    length();

    /** A file or folder, relative to the parameter file. */
    static Pattern
    input_path();

    /** This pattern, or an empty value. */
    Pattern
    or_empty() const;
  };

  /**
   * The entries of a parameter file, named by paths like "Mesh/Length".
   *
   * deal.II's ParameterHandler holds, checks and prints them. This class is a
   * layer before it. It forgives encodings, letter case and spacing, suggests
   * names, and remembers where each value was set, so that any later error can
   * point there.
   */
  class Parameters
  {
  public:
    Parameters();
    Parameters(const Parameters &other);
    Parameters &
    operator=(const Parameters &) = delete;
    ~Parameters();

    void
    declare(const std::string &entry,
            const std::string &default_value,
            const Pattern     &pattern,
            const std::string &meaning);

    /**
 * Allow any number of subsections "KIND NAME". When one is first opened, or an
 * entry of it is set, @p declare gets its path.
 */
    void
    declare_sections(
      const std::string                                            &kind,
      const std::function<void(Parameters &, const std::string &)> &declare);

    /** The names of those that there are. */
    std::vector<std::string>
    section_names(const std::string &kind) const;

    /** The paths of all entries within a subsection. */
    std::vector<std::string>
    entries_in(const std::string &section) const;

    /**
 * These same parameters, in which asking for an entry asks for the one that
 * @p redirect names. Where that is empty, the first one's default holds.
 */
    Parameters
    redirected(std::function<std::string(const std::string &)> redirect) const;

    /** In ParameterHandler's format, or in JSON if the name ends with .json. */
    void
    read(const std::filesystem::path &file);

    /** Set one entry. Messages cite @p origin as the place of the value. */
    void
    set(const std::string &entry,
        const std::string &value,
        const std::string &origin = "--set");

    std::string
    text(const std::string &entry) const;
    bool
    flag(const std::string &entry) const;
    unsigned int
    integer(const std::string &entry) const;
    /** In SI units. */
    double
    number(const std::string &entry) const;

    /** In metres. */
    double
    length(const std::string &entry) const;

    /** An absolute path to something that exists, or an InputError. */
    std::filesystem::path
    input_path(const std::string &entry) const;

    /** The declared spelling of an entry, or an InputError with the nearest. */
    std::string
    find_entry(const std::string &entry) const;

    const Pattern &
    pattern(const std::string &entry) const;

    /** Whether the entry was set, as opposed to holding its default. */
    bool
    is_set(const std::string &entry) const;

    /** Whether it holds its default, set or not. Asking does not count as reading. */
    bool
    is_default(const std::string &entry) const;

    /** Where an entry or section was set: "case.prm, line 7: Mesh/Cells". */
    std::string
    origin(const std::string &entry) const;

    /** Record why an entry has no effect, even though it may have been read. */
    void
    disregard(const std::string &entry, const std::string &reason) const;

    /**
     * The entries that were set and have been disregarded, each with the
     * reason, or have not been read, with none. A file that lists most entries,
     * as parameters.prm does, sets only those that differ from their defaults.
     */
    std::map<std::string, std::string>
    unused() const;

    /** A message for each value that a later line of the same file replaced. */
    const std::vector<std::string> &
    replaced_values() const;

    /** All entries as a parameter file, with or without their meanings. */
    std::string
    print(bool with_meanings) const;

  private:
    struct Data;

    Parameters(std::shared_ptr<Data>                           data,
               std::function<std::string(const std::string &)> redirect);

    std::string
    resolved(const std::string &entry) const;

    std::shared_ptr<Data>                           data;
    std::function<std::string(const std::string &)> redirect;
  };
} // namespace PhononGSIS
