#pragma once

#include <optional>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * The trimmed cells of a line, which may be in quotes, without the empty ones
   * at its end. The separator ' ' stands for any run of blanks.
   */
  std::vector<std::string>
  split_cells(const std::string &line, char separator);

  /**
   * Reads the numbers of a table that has decimal points or decimal commas. It
   * refuses a table that has both, or whose commas could all mark thousands.
   */
  class DecimalMark
  {
  public:
    /** The cell's value, or nothing if it is no number. */
    std::optional<double>
    read(const std::string &cell, std::size_t line);

    /**
     * Call this after the last cell. It throws an InputError if there is doubt.
     */
    void
    check() const;

  private:
    /** The first cell of each kind, as a message cites it. */
    std::string with_point, with_comma;
    bool        commas_are_decimal = false;
  };
} // namespace PhononGSIS::detail
