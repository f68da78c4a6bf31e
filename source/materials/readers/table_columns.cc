#include <phonon_gsis/base/errors.h>

#include "input/delimited_text.h"
#include "materials/readers/table_columns.h"
#include "support/constants.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    struct KnownColumn
    {
      /** The standard name, then others. */
      std::vector<std::string> names;

      /**
       * By their letters and digits. Empty for a column whose unit does not
       * matter.
       */
      std::map<std::string, double> units;
    };

    const std::vector<KnownColumn> &
    known_columns()
    {
      const std::map<std::string, double> times = {
        {"s", 1}, {"ns", 1e-9}, {"ps", 1e-12}, {"fs", 1e-15}};
      const std::map<std::string, double> frequencies = {
        {"rads", 1}, {"radps", 1e12}, {"thz", 2e12 * pi}};
      const std::map<std::string, double> speeds = {
        {"ms", 1}, {"ms1", 1}, {"kms", 1e3}};
      static const std::vector<KnownColumn> columns = {
        {{"heat_capacity", "c"}, {{"jm3k", 1}, {"jm3k1", 1}, {"jkm3", 1}}},
        {{"velocity", "group_velocity", "speed", "v"}, speeds},
        {{"velocity_x", "v_x"}, speeds},
        {{"velocity_y", "v_y"}, speeds},
        {{"velocity_z", "v_z"}, speeds},
        {{"slowness_x"}, {{"sm", 1}}},
        {{"slowness_y"}, {{"sm", 1}}},
        {{"slowness_z"}, {{"sm", 1}}},
        {{"crystal_band"}, {}},
        {{"axes"}, {}},
        {{"stretch"}, {}},
        {{"resistive_time",
          "resistive_relaxation_time",
          "relaxation_time",
          "tau_r",
          "tau"},
         times},
        {{"normal_time", "normal_relaxation_time", "tau_n"}, times},
        {{"slowness", "k_over_omega"}, {{"sm", 1}}},
        {{"frequency", "omega"}, frequencies},
        {{"frequency_low", "omega_low"}, frequencies},
        {{"frequency_high", "omega_high"}, frequencies},
        {{"temperature"}, {{"k", 1}}},
        {{"thickness"}, {{"m", 1}, {"nm", 1e-9}}},
        {{"dimension"}, {}},
        {{"branch"}, {}},
        {{"mean_free_path"}, {}},
        {{"kappa"}, {}},
        {{"kappa_accumulated"}, {}}};
      return columns;
    }

    std::string
    letters_and_digits(const std::string &text)
    {
      std::string kept = fold(text);
      kept.erase(std::remove_if(kept.begin(),
                                kept.end(),
                                [](const unsigned char c) {
                                  return c < 0x80 && std::isalnum(c) == 0;
                                }),
                 kept.end());
      return kept;
    }

    /** A title is a name, perhaps with a unit in parentheses or brackets. */
    std::pair<std::string, std::string>
    name_and_unit(const std::string &title)
    {
      const std::size_t bracket =
        std::min(title.find_first_of("(["), title.size());
      return {letters_and_digits(title.substr(0, bracket)),
              letters_and_digits(title.substr(bracket))};
    }

    const KnownColumn *
    find_column(const std::string &title)
    {
      const std::string name = name_and_unit(title).first;
      for (const KnownColumn &column : known_columns())
        for (const std::string &known : column.names)
          if (letters_and_digits(known) == name)
            return &column;
      return nullptr;
    }

    double
    unit_of(const std::string &title, const KnownColumn &column)
    {
      const std::string unit = name_and_unit(title).second;
      if (unit.empty() || column.units.empty())
        return 1;
      if (column.units.count(unit) == 0)
        throw InputError(
          "the unit of the column " + quote(title) +
          " is not known. Give it in SI units, and the name alone.");
      return column.units.at(unit);
    }

    /** A misspelt column must not vanish as if it were someone's notes. */
    void
    refuse_near_miss(const std::string &title)
    {
      const std::string name = name_and_unit(title).first;
      for (const KnownColumn &column : known_columns())
        for (const std::string &known : column.names)
          if (known.size() > 6 && name.size() < 40 &&
              edit_distance(name, letters_and_digits(known)) <= 2)
            throw InputError("there is no column " + quote(title) +
                             ". Did you mean " + quote(known) + '?');
    }

    TableHeader
    read_header(const std::vector<std::string> &titles, const char separator)
    {
      TableHeader header{separator, titles.size(), {}, {}};
      for (std::size_t i = 0; i < titles.size(); ++i)
        if (const KnownColumn *const column = find_column(titles[i]);
            column == nullptr)
          {
            refuse_near_miss(titles[i]);
            if (!titles[i].empty())
              header.unknown_names.push_back(quote(titles[i]));
          }
        else if (!header.columns
                    .insert(
                      {column->names[0], {i, unit_of(titles[i], *column)}})
                    .second)
          throw InputError("two columns give " + column->names[0] +
                           ". Remove one.");
      return header;
    }
  } // namespace

  std::optional<TableHeader>
  TableHeader::recognize(const std::string &line)
  {
    const std::size_t longest_header = 10'000;
    const std::string text           = line.substr(
      std::min(line.find_first_not_of('#'), line.size()), longest_header);
    for (const char separator : {',', ';', '\t', '|', ' '})
      {
        const std::vector<std::string> titles = split_cells(text, separator);
        const std::size_t              n_known =
          std::count_if(titles.begin(), titles.end(), find_column);

        // A sentence in a title or comment may well mention a few of the names.
        const bool is_sentence = (separator == ' ' || line[0] == '#') &&
                                 4 * n_known < 3 * titles.size();
        if (n_known >= 2 && !is_sentence)
          return read_header(titles, separator);
      }
    return std::nullopt;
  }
} // namespace PhononGSIS::detail
