#pragma once

#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /** One statement of a parameter file. */
  struct Statement
  {
    enum class Kind
    {
      subsection,
      end,
      set,
      include
    };

    Kind        kind;
    std::size_t line;
    std::string name;
    std::string value;
  };

  /**
   * The statements in the lines of a file in ParameterHandler's format: `#`
   * starts a comment, `\#` is the character itself, and a final `\` continues
   * the line. Errors cite @p file_name and the line.
   */
  std::vector<Statement>
  parse_statements(const std::vector<std::string> &lines,
                   const std::string              &file_name);

  /**
   * The same for a JSON file, in either form that ParameterHandler writes. An
   * object is a subsection, and an array a list. The statements have no lines.
   */
  std::vector<Statement>
  parse_json_statements(const std::vector<std::string> &lines,
                        const std::string              &file_name);
} // namespace PhononGSIS::detail
