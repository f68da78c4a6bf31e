#include <phonon_gsis/base/errors.h>

#include "input/prm_syntax.h"
#include "support/text.h"

#include <nlohmann/json.hpp>

#include <set>

namespace PhononGSIS::detail
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    /** ParameterHandler writes a space in a name as _20, and so on. */
    std::string
    demangled(std::string name)
    {
      for (std::size_t at = 0; at + 2 < name.size(); ++at)
        if (name[at] == '_' && name[at + 1] >= '2' && name[at + 1] <= '7' &&
            std::isxdigit(static_cast<unsigned char>(name[at + 2])) != 0)
          if (const char c =
                char(std::stoi(name.substr(at + 1, 2), nullptr, 16));
              std::isalnum(c) == 0)
            name.replace(at, 3, 1, c);
      return name;
    }

    std::string
    text_of(const Json &value)
    {
      if (!value.is_array())
        return value.is_string() ? value.get<std::string>() :
               value.is_null()   ? "" :
                                   value.dump();
      std::vector<std::string> items;
      for (const Json &item : value)
        items.push_back(text_of(item));
      return join(items);
    }

    void
    add_statements(const Json &section, std::vector<Statement> &statements)
    {
      for (const auto &[key, member] : section.items())
        if (member.is_object() && !member.contains("value"))
          {
            statements.push_back(
              {Statement::Kind::subsection, 0, demangled(key), ""});
            add_statements(member, statements);
            statements.push_back({Statement::Kind::end, 0, "", ""});
          }
        else
          statements.push_back(
            {Statement::Kind::set,
             0,
             demangled(key),
             text_of(member.is_object() ? member["value"] : member)});
    }
  } // namespace

  std::vector<Statement>
  parse_json_statements(const std::vector<std::string> &lines,
                        const std::string              &file_name)
  {
    std::vector<std::set<std::string>> keys;
    const auto                         refuse_repeats = [&](const int                 depth,
                                    const Json::parse_event_t event,
                                    const Json               &parsed) {
      if (depth > 20)
        throw InputError(file_name +
                         ": it is nested too deeply for a parameter file.");
      if (event == Json::parse_event_t::object_start)
        keys.emplace_back();
      if (event == Json::parse_event_t::object_end)
        keys.pop_back();
      if (event == Json::parse_event_t::key &&
          !keys.back().insert(parsed.get<std::string>()).second)
        throw InputError(concat(file_name,
                                ": ",
                                quote(parsed.get<std::string>()),
                                " is there twice. Join the two."));
      return true;
    };

    std::vector<Statement> statements;
    try
      {
        const Json all = Json::parse(
          join(lines, "\n"), refuse_repeats, true, /*ignore_comments=*/true);
        if (!all.is_object())
          throw InputError(file_name +
                           ": a JSON parameter file is one object, in braces.");
        add_statements(all, statements);
      }
    catch (const Json::exception &error)
      {
        const std::string cause = error.what();
        throw InputError(concat(file_name,
                                ": this is not JSON:",
                                cause.substr(cause.find(']') + 1, 200),
                                '.'));
      }
    return statements;
  }
} // namespace PhononGSIS::detail
