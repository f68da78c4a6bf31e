#pragma once

#include <string>
#include <variant>
#include <vector>

namespace PhononGSIS::detail
{
  /** A table in RFC 4180's form, with numbers that read back exactly. */
  class Csv
  {
  public:
    using Cell = std::variant<std::monostate, bool, double, std::string>;

    explicit Csv(const std::vector<std::string> &columns);

    /** A text that a spreadsheet would run as a formula gets a leading '. */
    void
    add_row(const std::vector<Cell> &cells);

    std::string text;
  };
} // namespace PhononGSIS::detail
