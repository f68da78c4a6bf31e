#include <phonon_gsis/base/errors.h>

#include "input/delimited_text.h"
#include "input/quantity.h"
#include "input/text_file.h"
#include "materials/bands.h"
#include "materials/readers/first_principles.h"
#include "materials/readers/table.h"
#include "materials/readers/table_columns.h"
#include "support/constants.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>
#include <cctype>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr std::size_t most_modes = 100'000, most_phonons = 5'000'000;

    bool
    is_blank(const std::string &line)
    {
      return line.find_first_not_of(" \t,;|\"") == std::string::npos;
    }

    /**
     * A row that starts with a spreadsheet's error, such as #N/A, is not one.
     */
    bool
    is_comment(const std::string &line, const TableHeader &header)
    {
      if (trim(line)[0] != '#')
        return false;
      const std::vector<std::string> cells =
        split_cells(line, header.separator);
      const bool starts_with_error =
        cells.size() > 1 && cells[0].size() > 2 &&
        std::isdigit(static_cast<unsigned char>(cells[0][1])) == 0 &&
        cells[0].find_first_of(" .abcdefghijklmnopqrstuvwxyz") ==
          std::string::npos &&
        DecimalMark().read(cells[1], 0).has_value();
      return !starts_with_error;
    }

    /**
     * GiftBTE's rows: speed, relaxation time, heat capacity, the share in the
     * sum of C / tau, and perhaps the share in the sum of C.
     */
    std::optional<TableHeader>
    giftbte_layout(const std::string &line)
    {
      for (const char separator : {';', ' ', ',', '|'})
        {
          const std::vector<std::string> cells = split_cells(line, separator);
          if ((cells.size() == 4 || cells.size() == 5) &&
              std::all_of(
                cells.begin(), cells.end(), [](const std::string &cell) {
                  return DecimalMark().read(cell, 0).has_value();
                }))
            return TableHeader{separator,
                               cells.size(),
                               {{"velocity", {0, 1}},
                                {"resistive_time", {1, 1}},
                                {"heat_capacity", {2, 1}},
                                {"share", {cells.size() - 1, 1}}},
                               {}};
        }
      return std::nullopt;
    }

    /**
     * Whether @p shares are those of each mode in the sum of @p term. They are
     * rounded, and a table may have been cut or padded since.
     */
    template <typename Term>
    bool
    are_shares_of(const std::vector<double> &shares,
                  const std::vector<Mode>   &modes,
                  const Term                &term)
    {
      const double total  = Material{modes}.sum(term);
      double       misfit = 0;
      for (std::size_t m = 0; m < modes.size(); ++m)
        misfit += std::abs(shares[m] - term(modes[m]) / total);
      return misfit < 0.02;
    }

    class TableParser
    {
    public:
      void
      read_line(const std::string &text, const std::size_t number)
      {
        line = number;
        if (is_blank(text) || (header && is_comment(text, *header)) ||
            (!header && !find_layout(text)))
          return;
        cells = split_cells(text, header->separator);
        if (cells.size() > header->n_cells ||
            (header->separator == ' ' && cells.size() < header->n_cells))
          throw InputError(concat("there are ",
                                  cells.size(),
                                  " values for ",
                                  header->n_cells,
                                  " columns. If commas mark decimals, separate "
                                  "the columns by semicolons."));
        add_mode();
      }

      ModeTable
      finish()
      {
        if (!header)
          throw InputError(
            "no header was found. Name the columns heat_capacity, velocity and "
            "resistive_time, or give GiftBTE's four or five columns of "
            "numbers.");
        if (table.modes.empty())
          throw InputError("the table has no rows below its header.");
        mark.check();

        // Rows of four or five numbers could be anyone's table.
        if (!shares.empty() &&
            !are_shares_of(shares, table.modes, [&](const Mode &m) {
              return m.heat_capacity *
                     (header->n_cells == 4 ? m.resistive_rate : 1);
            }))
          throw InputError(
            "no header names the columns, and the numbers are not GiftBTE's, "
            "whose last "
            "column is each row's share of the heat capacity, or of C/tau. Add "
            "a header that names the "
            "columns heat_capacity, velocity and resistive_time.");
        table.ignored_columns = header->unknown_names;
        return table;
      }

    private:
      /** Returns whether the line is already a row of numbers. */
      bool
      find_layout(const std::string &text)
      {
        if ((header = giftbte_layout(text)))
          return true;
        header = TableHeader::recognize(text);

        if (!header)
          return false;

        std::vector<std::string> needed = {
          "heat_capacity",
          has_vector("velocity") ? "velocity_x" : "velocity",
          "resistive_time"};
        for (const std::string vector : {"velocity", "slowness"})
          if (has_vector(vector))
            needed.insert(needed.end(),
                          {"velocity_x", vector + "_x", vector + "_y"});
        for (const std::string &name : needed)
          if (header->columns.count(name) == 0)
            throw InputError("the header has no column " + name + ". Add it.");
        return false;
      }

      bool
      has_vector(const std::string &name) const
      {
        return header->columns.count(name + "_x") +
                 header->columns.count(name + "_y") +
                 header->columns.count(name + "_z") >
               0;
      }

      std::string
      cell(const std::string &name) const
      {
        const auto column = header->columns.find(name);
        return column == header->columns.end() ||
                   column->second.position >= cells.size() ?
                 "" :
                 cells[column->second.position];
      }

      enum Range
      {
        positive,
        not_negative,
        positive_or_infinite,
        not_zero,
        any
      };

      /**
       * A number in SI units; nothing where the cell or the column is absent.
       */
      std::optional<double>
      optional_value(const std::string &name, const Range range)
      {
        if (cell(name).empty())
          return std::nullopt;
        const double value     = mark.read(cell(name), line).value_or(NAN);
        const bool   is_signed = range == not_zero || range == any;
        if (!(value > 0 || (value < 0 && is_signed) ||
              (value == 0 && (range == not_negative || range == any))) ||
            (std::isinf(value) && range != positive_or_infinite))
          throw InputError(
            concat(name,
                   " is ",
                   quote(cell(name)),
                   ", but must be a ",
                   range == not_negative ? "number that is not negative" :
                   range == not_zero     ? "number other than zero" :
                   range == any          ? "number" :
                                           "positive number",
                   range == positive_or_infinite ? ", or inf." : ".",
                   " Correct or remove the row."));
        return value * header->columns.at(name).unit;
      }

      double
      value(const std::string &name, const Range range)
      {
        if (const std::optional<double> found = optional_value(name, range))
          return *found;
        throw InputError(name + " is missing. Fill it in, or remove the row.");
      }

      void
      read_property(const std::string &name, std::optional<double> &property)
      {
        const std::optional<double> here = optional_value(name, positive);
        if (here && property && *here != *property)
          throw InputError(name +
                           " differs from that of an earlier row. A table "
                           "holds one material at one temperature.");
        property = here ? here : property;
      }

      /** The same for a crystal's vectors, which any one row may state. */
      void
      read_property(const std::string    &name,
                    const unsigned int    count,
                    std::vector<Vector3> &property) const
      {
        if (cell(name).empty())
          return;
        const std::vector<Vector3> here = parse_vectors(cell(name), count);
        for (std::size_t i = 0; i < property.size(); ++i)
          if (here[i].components != property[i].components)
            throw InputError(name + " differs from that of an earlier row. A "
                                    "table holds one material.");
        property = here;
      }

      /** A sheet needs no z. A column with the vector's length may stand beside it. */
      Vector3
      vector_value(const std::string &name)
      {
        const Vector3 vector(
          value(name + "_x", any),
          value(name + "_y", any),
          header->columns.count(name + "_z") > 0 ? value(name + "_z", any) : 0);
        if (std::abs(optional_value(name, any).value_or(norm(vector)) -
                     norm(vector)) > 1e-3 * norm(vector))
          throw InputError(
            concat(name,
                   " is not the length of the vector (",
                   name,
                   "_x, ...). Correct it, or remove that column."));
        return vector;
      }

      /** Without vector columns of its own, a slowness lies along the velocity. */
      void
      add_phonon(const Mode &mode)
      {
        const Vector3 v = vector_value("velocity");
        const Vector3 a =
          has_vector("slowness") ? vector_value("slowness") :
          norm(v) > 0 ? optional_value("slowness", any).value_or(1 / norm(v)) *
                          normalized(v) :
                        Vector3();
        table.has_bands = header->columns.count("crystal_band") > 0;
        const double band =
          table.has_bands ? value("crystal_band", positive) : 1;
        if (band != std::round(band) || band > most_modes)
          throw InputError(
            "crystal_band must be a whole number, counted from 1.");
        table.phonons.push_back({mode.heat_capacity,
                                 v,
                                 a,
                                 mode.resistive_rate,
                                 mode.normal_rate,
                                 mode.frequency,
                                 static_cast<unsigned int>(band) - 1});
      }

      void
      read_frequencies(Mode &mode)
      {
        if (!cell("frequency_low").empty() || !cell("frequency_high").empty())
          {
            mode.frequency_low  = value("frequency_low", not_negative);
            mode.frequency_high = value("frequency_high", positive);
            if (mode.frequency_high <= mode.frequency_low)
              throw InputError("frequency_high must exceed frequency_low. "
                               "Correct or remove the row.");
          }
        if ((mode.frequency_high > 0) != (table.modes[0].frequency_high > 0))
          throw InputError("only some rows have frequency_low and "
                           "frequency_high. Fill them in for all rows.");
        mode.frequency =
          optional_value("frequency", not_negative)
            .value_or((mode.frequency_low + mode.frequency_high) / 2);
      }

      void
      add_mode()
      {
        const bool is_crystal = has_vector("velocity");
        if (table.modes.size() == (is_crystal ? most_phonons : most_modes))
          throw InputError(concat("a table may have at most ",
                                  table.modes.size(),
                                  " modes. Merge them into bands."));
        Mode &mode         = table.modes.emplace_back();
        mode.heat_capacity = value("heat_capacity", not_negative);

        mode.resistive_rate = 1 / value("resistive_time", positive_or_infinite);
        mode.normal_rate =
          1 / optional_value("normal_time", positive_or_infinite)
                .value_or(infinity);
        read_frequencies(mode);
        if (is_crystal)
          add_phonon(mode);
        else
          {
            mode.velocity = value("velocity", positive);
            mode.slowness =
              optional_value("slowness", mode.normal_rate > 0 ? not_zero : any)
                .value_or(1 / mode.velocity);
          }
        mode.branch = cell("branch");
        if (header->columns.count("share") > 0)
          shares.push_back(mark.read(cell("share"), line).value_or(NAN));
        read_property("temperature", table.temperature);
        read_property("dimension", table.dimension);
        read_property("thickness", table.thickness);
        read_property("axes", 2, table.axes);
        read_property("stretch", 1, table.stretch);
      }

      std::optional<TableHeader> header;

      std::size_t              line = 0;
      std::vector<std::string> cells;
      DecimalMark              mark;
      std::vector<double>      shares;
      ModeTable                table;
    };

    /**
     * What the table says of itself holds, unless the parameters contradict it.
     */
    double
    adopt(const std::optional<double> &stated,
          const double                 given,
          const Parameters            &prm,
          const std::string           &entry)
    {
      if (stated && !prm.text(entry).empty() &&
          std::abs(*stated / given - 1) > 1e-9)
        throw InputError(entry,
                         concat("it is ",
                                given,
                                ", but the table was made for ",
                                *stated,
                                ". Leave this entry empty, or correct it."));
      return stated.value_or(given);
    }

    /** A band spans the ranges of frequency of its rows, and has their branch if they agree. */
    Material
    crystal_of(const ModeTable &table, const Parameters &prm, Log &log)
    {
      if (!table.stretch.empty())
        throw InputError("Material/File",
                         "a table with vector columns cannot have a stretch. "
                         "Remove that column.");
      check_phonons(table.phonons);
      const auto merged = [&] {
        const auto [by_frequency, n_bands] = read_merging(prm);
        return make_material(table.phonons, n_bands, by_frequency);
      };
      Material crystal =
        table.has_bands ? banded_crystal(table.phonons) : merged();

      std::vector<bool> is_seen(crystal.modes.size());
      bool              mixes_branches = false;
      for (std::size_t i = 0; i < table.modes.size(); ++i)
        {
          const unsigned int m    = crystal.crystal->phonons[i].mode;
          const Mode        &row  = table.modes[i];
          Mode              &band = crystal.modes[m];
          if (row.frequency_high > 0)
            {
              band.frequency_low =
                is_seen[m] ? std::min(band.frequency_low, row.frequency_low) :
                             row.frequency_low;
              band.frequency_high =
                is_seen[m] ? std::max(band.frequency_high, row.frequency_high) :
                             row.frequency_high;
            }
          mixes_branches =
            mixes_branches || (is_seen[m] && band.branch != row.branch);
          band.branch =
            is_seen[m] && band.branch != row.branch ? "" : row.branch;
          is_seen[m] = true;
        }
      if (mixes_branches)
        log.warn("some bands hold phonons of several branches, and so belong "
                 "to none. The column crystal_band can keep them apart.");
      return crystal;
    }

    /** The table's modes, and its crystal if it has one. */
    Material
    material_of(const ModeTable &table, const Parameters &prm, Log &log)
    {
      const Material material =
        !table.phonons.empty() ? crystal_of(table, prm, log) :
        !table.stretch.empty() ? stretched({table.modes}, table.stretch[0]) :
                                 Material{table.modes};
      return table.axes.empty() ?
               material :
               turned(material, table.axes[0], table.axes[1]);
    }

    void
    create(const Parameters &prm, Material &material, Log &log)
    {
      const std::filesystem::path    file  = prm.input_path("Material/File");
      const std::vector<std::string> lines = read_lines(file);
      ModeTable                      table;
      try
        {
          table = parse_mode_table(lines);
          if (table.dimension && *table.dimension != 2 && *table.dimension != 3)
            throw InputError("the dimension must be 2 or 3.");
        }
      catch (const InputError &error)
        {
          throw InputError("Material/File",
                           file.lexically_normal().string() + ": " +
                             error.what());
        }

      Material tabulated = material_of(table, prm, log);
      material.modes     = std::move(tabulated.modes);
      material.crystal   = tabulated.crystal;
      material.axes      = tabulated.axes;
      material.dimension = static_cast<unsigned int>(
        adopt(table.dimension, material.dimension, prm, "Material/Dimension"));
      material.thickness =
        adopt(table.thickness, material.thickness, prm, "Material/Thickness");
      if (table.temperature &&
          std::abs(*table.temperature / material.reference_temperature - 1) >
            1e-6)
        log.warn(concat("the table holds the material at ",
                        *table.temperature,
                        " K, but the reference temperature is ",
                        material.reference_temperature,
                        " K."));
      if (!table.ignored_columns.empty())
        log.warn("the table's columns " + join(table.ignored_columns) +
                 " are not known, and are ignored.");
    }

    const bool registered = material_models().add("table", nullptr, create);
  } // namespace

  ModeTable
  parse_mode_table(const std::vector<std::string> &lines)
  {
    TableParser parser;
    for (std::size_t i = 0; i < lines.size(); ++i)
      try
        {
          parser.read_line(lines[i], i + 1);
        }
      catch (const InputError &error)
        {
          throw InputError(concat("line ", i + 1, ": ", error.what()));
        }
    return parser.finish();
  }
} // namespace PhononGSIS::detail
