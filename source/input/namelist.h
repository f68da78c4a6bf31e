#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /** The numbers that a file of Fortran namelists assigns. */
  class Namelists
  {
  public:
    explicit Namelists(const std::vector<std::string> &lines = {});

    /**
     * A variable of @p rows by @p columns numbers, column after column as
     * Fortran stores it. Assignments may be to the whole, to elements or to
     * sections, and a later one replaces an earlier one. Returns nothing unless
     * every element was assigned.
     */
    std::optional<std::vector<double>>
    array(const std::string &name,
          unsigned int       rows,
          unsigned int       columns = 1) const;

    std::optional<double>
    scalar(const std::string &name) const;

  private:
    struct Assignment
    {
      /** What stands in parentheses, if anything. */
      std::string subscripts;

      /** A null value, as between two commas, leaves its element as it is. */
      std::vector<std::optional<double>> values;
    };

    /** By name in lower case, in the file's order. */
    std::multimap<std::string, Assignment> assignments;
  };
} // namespace PhononGSIS::detail
