#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/parameters.h>

#include "input/paths.h"
#include "input/prm_syntax.h"
#include "input/quantity.h"
#include "input/text_file.h"
#include "support/text.h"
#include "support/units.h"

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <map>
#include <set>

namespace PhononGSIS
{
  using namespace detail;
  namespace fs = std::filesystem;

  namespace
  {
    constexpr unsigned int most_includes = 100, most_named_sections = 250;
    constexpr std::size_t  longest_value = 100'000;

    /**
     * The handler holds values as a file has them, where # needs a backslash.
     */
    std::string
    escaped(const std::string &value)
    {
      return boost::replace_all_copy(value, "#", "\\#");
    }

    std::string
    unescaped(const std::string &value)
    {
      return boost::replace_all_copy(value, "\\#", "#");
    }

    /** A Pattern as one of deal.II's, none of which knows units. */
    class HandlerPattern : public dealii::Patterns::PatternBase
    {
    public:
      explicit HandlerPattern(Pattern pattern)
        : pattern(std::move(pattern))
      {}

      bool
      match(const std::string &value) const override
      {
        try
          {
            pattern.check(unescaped(value));
            return true;
          }
        catch (const InputError &)
          {
            return false;
          }
      }

      std::string
      description(OutputStyle /*style*/) const override
      {
        return pattern.description;
      }

      std::unique_ptr<PatternBase>
      clone() const override
      {
        return std::make_unique<HandlerPattern>(pattern);
      }

    private:
      const Pattern pattern;
    };

    /** What is known of an entry besides its value, which the handler has. */
    struct Entry
    {
      Pattern     pattern;
      std::string meaning;
      std::string origin;
      std::string default_value;

      /** The file that set it, if one did. */
      fs::path file = {};

      bool        was_read        = false;
      std::string why_disregarded = {};
    };

    /** "a / b" as "a/b". */
    std::string
    tight_path(const std::string &path)
    {
      return join(split_list(path, '/'), "/");
    }

    /** The declared path that @p path means, or an error with the nearest. */
    std::string
    match_path(const std::string              &path,
               const std::vector<std::string> &paths,
               const std::string              &kind)
    {
      const std::string tight = tight_path(path);
      if (const auto found = find_name(tight, paths))
        return paths[*found];

      // The right name in the wrong section is the likelier slip.
      const auto last_part = [](const std::string &p) {
        return fold(p.substr(p.rfind('/') + 1));
      };
      std::vector<std::string> elsewhere;
      std::copy_if(
        paths.begin(),
        paths.end(),
        std::back_inserter(elsewhere),
        [&](const std::string &p) { return last_part(p) == last_part(tight); });
      throw InputError(concat(
        "there is no ",
        kind,
        ' ',
        quote(tight),
        ". Did you mean ",
        quote(nearest_name(tight, elsewhere.empty() ? paths : elsewhere)),
        "? --print-parameters lists all."));
    }
  } // namespace

  struct Parameters::Data : std::enable_shared_from_this<Data>
  {
    dealii::ParameterHandler     handler;
    std::map<std::string, Entry> entries;
    std::set<std::string>        sections;

    /** The kinds of subsection that the user names, and where each one was opened. */
    std::map<std::string,
             std::function<void(Parameters &, const std::string &)>>
                                       kinds;
    std::map<std::string, std::string> named_sections;

    /** The file that was read first, and the number read so far. */
    fs::path     main_file;
    unsigned int n_files = 0;

    std::vector<std::string> replaced_values;

    /**
     * Call @p work with an entry's name, while the handler is in its
     * subsection.
     */
    void
    in_subsection(const std::string                              &path,
                  const std::function<void(const std::string &)> &work)
    {
      const std::vector<std::string> parts = split_list(path, '/');
      for (std::size_t i = 0; i + 1 < parts.size(); ++i)
        handler.enter_subsection(parts[i]);
      work(parts.back());
      for (std::size_t i = 0; i + 1 < parts.size(); ++i)
        handler.leave_subsection();
    }

    void
    declare(const std::string &path, const Entry &entry)
    {
      const std::string &range = entry.pattern.description;
      in_subsection(path, [&](const std::string &name) {
        handler.declare_entry(name,
                              escaped(entry.default_value),
                              HandlerPattern(entry.pattern),
                              entry.meaning +
                                (range.empty() ? "" : " Takes " + range + '.'));
      });
      entries[path] = entry;
      for (std::size_t slash = path.find('/'); slash != std::string::npos;
           slash             = path.find('/', slash + 1))
        sections.insert(path.substr(0, slash));
    }

    /** Declare the subsection "KIND NAME" that a @p path starts with, if it is new. */
    void
    add_named_section(const std::string &path, const std::string &origin)
    {
      const std::string section = trim(path.substr(0, path.find('/')));
      for (const auto &[kind, declare_section] : kinds)
        if (fold(section) == fold(kind))
          throw InputError(
            concat("the subsection has no name. Write \"subsection ",
                   kind,
                   " NAME\"."));
        else if (fold(section).rfind(fold(kind) + ' ', 0) == 0 &&
                 !find_name(section, {sections.begin(), sections.end()}))
          {
            const std::string name =
              kind + ' ' + trim(section.substr(kind.size()));
            if (named_sections.size() == most_named_sections)
              throw InputError(concat("there may be at most ",
                                      most_named_sections,
                                      " such subsections."));
            named_sections[name] = origin;
            Parameters all(shared_from_this(), nullptr);
            declare_section(all, name);
          }
    }

    std::string
    get(const std::string &path) const
    {
      const std::vector<std::string> parts = split_list(path, '/');
      return unescaped(
        handler.get({parts.begin(), parts.end() - 1}, parts.back()));
    }

    void
    put(const std::string &path, const std::string &value)
    {
      in_subsection(path, [&](const std::string &name) {
        handler.set(name, escaped(value));
      });
    }

    std::string
    find_entry(const std::string &path) const
    {
      std::vector<std::string> paths;
      paths.reserve(entries.size());
      for (const auto &entry : entries)
        paths.push_back(entry.first);
      return match_path(path, paths, "entry");
    }

    void
    set(const std::string &path,
        const std::string &value,
        const std::string &origin,
        const fs::path    &file)
    {
      add_named_section(path, origin);
      const fs::path folder   = (file.empty() ? main_file : file).parent_path();
      const std::string name  = find_entry(path);
      Entry            &entry = entries.at(name);
      try
        {
          if (value.size() > longest_value ||
              value.find_first_of("\r\n") != std::string::npos)
            throw InputError(concat("a value must be one line of at most ",
                                    longest_value,
                                    " characters."));
          std::string checked = entry.pattern.check(trim(value));
          if (entry.pattern.kind == Pattern::Kind::input_path &&
              !checked.empty())
            checked =
              fs::absolute(folder / with_variables_expanded(checked, folder));
          if (!file.empty() && file == entry.file && checked != get(name) &&
              origin != entry.origin)
            replaced_values.push_back(
              concat(entry.origin,
                     ": this value of ",
                     name,
                     " has no effect: the entry is set again on",
                     origin.substr(origin.rfind(',') + 1),
                     '.'));
          put(name, checked);
        }
      catch (const InputError &error)
        {
          throw InputError(name + ": " + error.what());
        }
      entry.origin = origin;
      entry.file   = file;
    }

    /**
     * Carry out one statement. @p open holds the paths of the open sections.
     */
    void
    apply(const Statement          &statement,
          const fs::path           &file,
          const std::string        &origin,
          std::vector<std::string> &open)
    {
      switch (statement.kind)
        {
          case Statement::Kind::subsection:
            add_named_section(open.back() + statement.name, origin);
            open.push_back(match_path(open.back() + statement.name,
                                      {sections.begin(), sections.end()},
                                      "subsection") +
                           '/');
            break;
          case Statement::Kind::end:
            if (open.size() == 1)
              throw InputError("this \"end\" closes no subsection. Remove it.");
            open.pop_back();
            break;
          case Statement::Kind::set:
            set(open.back() + statement.name, statement.value, origin, file);
            break;
          case Statement::Kind::include:
            read(file.parent_path() /
                   with_variables_expanded(statement.name, file.parent_path()),
                 open.back());
        }
    }

    void
    read(const fs::path &file, const std::string &section)
    {
      if (++n_files > most_includes)
        throw InputError(
          "nesting",
          concat("more than ",
                 most_includes,
                 " files are included. Does a file include itself?"));

      std::vector<std::string> open  = {section};
      const auto               parse = fold(file.extension()) == ".json" ?
                                         parse_json_statements :
                                         parse_statements;
      for (const Statement &statement : parse(read_lines(file), file.string()))
        {
          const std::string origin =
            statement.line > 0 ?
              concat(file.string(), ", line ", statement.line) :
              file.string();
          try
            {
              apply(statement, file, origin, open);
            }
          catch (const InputError &error)
            {
              // Runaway inclusion is reported once, not once for every level.
              if (!error.entry.empty())
                throw;
              throw InputError(origin + ": " + error.what());
            }
        }
      if (open.size() > 1)
        throw InputError(concat(file.string(),
                                ": subsection ",
                                quote(tight_path(open.back())),
                                " is not closed. Add \"end\"."));
    }
  };

  Parameters::Parameters()
    : data(std::make_shared<Data>())
  {}

  Parameters::Parameters(
    std::shared_ptr<Data>                           data,
    std::function<std::string(const std::string &)> redirect)
    : data(std::move(data))
    , redirect(std::move(redirect))
  {}

  Parameters::Parameters(const Parameters &other)
    : Parameters()
  {
    for (const auto &[path, entry] : other.data->entries)
      {
        data->declare(path, entry);
        data->put(path, other.data->get(path));
      }
    redirect              = other.redirect;
    data->kinds           = other.data->kinds;
    data->named_sections  = other.data->named_sections;
    data->main_file       = other.data->main_file;
    data->replaced_values = other.data->replaced_values;
  }

  Parameters::~Parameters() = default;

  void
  Parameters::declare(const std::string &entry,
                      const std::string &default_value,
                      const Pattern     &pattern,
                      const std::string &meaning)
  {
    data->declare(entry, {pattern, meaning, "", pattern.check(default_value)});
  }

  void
  Parameters::declare_sections(
    const std::string                                            &kind,
    const std::function<void(Parameters &, const std::string &)> &declare)
  {
    data->kinds[kind] = declare;
  }

  std::vector<std::string>
  Parameters::section_names(const std::string &kind) const
  {
    std::vector<std::string> names;
    for (const auto &section : data->named_sections)
      if (section.first.rfind(kind + ' ', 0) == 0)
        names.push_back(section.first.substr(kind.size() + 1));
    return names;
  }

  std::vector<std::string>
  Parameters::entries_in(const std::string &section) const
  {
    std::vector<std::string> paths;
    for (const auto &entry : data->entries)
      if (entry.first.rfind(section + '/', 0) == 0)
        paths.push_back(entry.first);
    return paths;
  }

  Parameters
  Parameters::redirected(
    std::function<std::string(const std::string &)> other) const
  {
    return {data, std::move(other)};
  }

  std::string
  Parameters::resolved(const std::string &entry) const
  {
    return redirect ? redirect(entry) : entry;
  }

  void
  Parameters::read(const fs::path &file)
  {
    data->main_file = file;
    data->n_files   = 0;
    try
      {
        data->read(file, "");
      }
    catch (const InputError &error)
      {
        if (error.entry.empty())
          throw;
        throw InputError(file.string() + ": " + error.what());
      }
  }

  void
  Parameters::set(const std::string &entry,
                  const std::string &value,
                  const std::string &origin)
  {
    try
      {
        data->set(entry, value, origin, {});
      }
    catch (const InputError &error)
      {
        throw InputError(origin + ": " + error.what());
      }
  }

  std::string
  Parameters::text(const std::string &entry) const
  {
    const std::string path  = resolved(entry);
    Entry            &found = data->entries.at(path);
    if (!found.was_read)
      found.was_read = true;
    std::string value = data->get(path);
    return value.empty() && path != entry ?
             data->entries.at(entry).default_value :
             value;
  }

  bool
  Parameters::flag(const std::string &entry) const
  {
    return text(entry) == "true";
  }

  unsigned int
  Parameters::integer(const std::string &entry) const
  {
    return std::stoul(text(entry));
  }

  double
  Parameters::number(const std::string &entry) const
  {
    const std::optional<double> plain = to_number(text(entry));
    return plain ? *plain : parse_quantity(text(entry), pattern(entry).unit);
  }

  double
  Parameters::length(const std::string &entry) const
  {
    return parse_length(text(entry));
  }

  fs::path
  Parameters::input_path(const std::string &entry) const
  {
    fs::path path = text(entry);
    if (path.empty())
      throw InputError(entry, "no path is given. Set this entry.");
    if (std::error_code error; !fs::exists(path, error))
      throw InputError(
        entry,
        path.lexically_normal().string() +
          " does not exist. Paths are relative to the parameter file.");
    return path;
  }

  std::string
  Parameters::find_entry(const std::string &entry) const
  {
    return data->find_entry(entry);
  }

  const Pattern &
  Parameters::pattern(const std::string &entry) const
  {
    return data->entries.at(entry).pattern;
  }

  bool
  Parameters::is_set(const std::string &entry) const
  {
    return !data->entries.at(resolved(entry)).origin.empty();
  }

  bool
  Parameters::is_default(const std::string &entry) const
  {
    return data->get(resolved(entry)) ==
           data->entries.at(resolved(entry)).default_value;
  }

  std::string
  Parameters::origin(const std::string &entry) const
  {
    const auto found = data->entries.find(entry);
    const bool was_set =
      found != data->entries.end() && !found->second.origin.empty();
    const auto section =
      data->named_sections.find(entry.substr(0, entry.find('/')));
    const std::string place = was_set ? found->second.origin :
                              section != data->named_sections.end() ?
                                        section->second :
                                        data->main_file.string();
    return place.empty() ? entry : place + ": " + entry;
  }

  void
  Parameters::disregard(const std::string &entry,
                        const std::string &reason) const
  {
    data->entries.at(resolved(entry)).why_disregarded = reason;
  }

  std::map<std::string, std::string>
  Parameters::unused() const
  {
    std::map<fs::path, std::size_t> n_set;
    for (const auto &[name, entry] : data->entries)
      n_set[entry.file] += entry.file.empty() ? 0 : 1;

    std::map<std::string, std::string> reasons;
    for (const auto &[name, entry] : data->entries)
      if (const bool is_only_listed =
            data->get(name) == entry.default_value &&
            (entry.default_value.empty() ||
             2 * n_set[entry.file] > data->entries.size());
          !entry.origin.empty() && !is_only_listed &&
          (!entry.was_read || !entry.why_disregarded.empty()))
        reasons[name] = entry.why_disregarded;
    return reasons;
  }

  const std::vector<std::string> &
  Parameters::replaced_values() const
  {
    return data->replaced_values;
  }

  std::string
  Parameters::print(const bool with_meanings) const
  {
    std::ostringstream out;
    data->handler.print_parameters(out,
                                   with_meanings ?
                                     dealii::ParameterHandler::PRM :
                                     dealii::ParameterHandler::ShortPRM);
    return out.str();
  }
} // namespace PhononGSIS
