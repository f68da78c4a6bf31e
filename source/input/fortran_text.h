#pragma once

#include <string>
#include <vector>

// Text as Fortran programs write and read it.
namespace PhononGSIS::detail
{
  using NumberRows = std::vector<std::vector<double>>;

  /**
   * Rows of equally many numbers. A field that overflowed into asterisks is
   * NaN, and # starts a comment. Errors cite the line.
   */
  NumberRows
  parse_number_rows(const std::vector<std::string> &lines);
} // namespace PhononGSIS::detail
