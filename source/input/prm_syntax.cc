#include <phonon_gsis/base/errors.h>

#include "input/prm_syntax.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    std::string
    without_comment(const std::string &line)
    {
      std::string kept;
      for (const char c : line)
        if (c != '#')
          kept += c;
        else if (!kept.empty() && kept.back() == '\\')
          kept.back() = '#';
        else
          break;
      return trim(kept);
    }

    Statement
    parse_statement(const std::string &text, const std::size_t line)
    {
      const std::size_t blank   = text.find_first_of(" \t");
      const std::string keyword = fold(text.substr(0, blank));
      const std::string rest =
        blank == std::string::npos ? "" : trim(text.substr(blank));

      if (keyword == "end" && rest.empty())
        return {Statement::Kind::end, line, "", ""};
      if (keyword == "subsection" && !rest.empty())
        return {Statement::Kind::subsection, line, rest, ""};
      if (keyword == "include" && !rest.empty())
        return {Statement::Kind::include, line, rest, ""};
      if (const std::size_t equals = rest.find('=');
          keyword == "set" && equals != std::string::npos)
        return {Statement::Kind::set,
                line,
                trim(rest.substr(0, equals)),
                trim(rest.substr(equals + 1))};

      throw InputError(
        quote(text) +
        " is not a statement. Write \"set NAME = VALUE\", \"subsection NAME\", "
        "\"end\" or \"include FILE\", or start a comment with #.");
    }
  } // namespace

  std::vector<Statement>
  parse_statements(const std::vector<std::string> &lines,
                   const std::string              &file_name)
  {
    std::vector<Statement> statements;
    for (std::size_t i = 0; i < lines.size(); ++i)
      {
        const std::size_t line = i + 1;
        std::string       text = without_comment(lines[i]);
        while (!text.empty() && text.back() == '\\' && i + 1 < lines.size())
          {
            text.pop_back();
            text += without_comment(lines[++i]);
          }
        text = trim(text);
        try
          {
            if (!text.empty())
              statements.push_back(parse_statement(text, line));
          }
        catch (const InputError &error)
          {
            throw InputError(
              concat(file_name, ", line ", line, ": ", error.what()));
          }
      }
    return statements;
  }
} // namespace PhononGSIS::detail
