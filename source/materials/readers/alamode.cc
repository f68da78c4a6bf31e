// The table of lifetimes that ALAMODE's analyzer prints for "--calc tau". A row
// is one branch at one irreducible wave vector.

#include <phonon_gsis/base/errors.h>

#include "input/fortran_text.h"
#include "input/text_file.h"
#include "materials/bose_einstein.h"
#include "materials/readers/first_principles.h"
#include "support/text.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    enum Column
    {
      point,
      branch,
      wave_number,  ///< in 1/cm
      lifetime,     ///< in ps
      speed,        ///< in m/s
      free_path,    ///< in nm
      multiplicity, ///< the number of images of the wave vector
      kappa,        ///< xx, xy, ..., zz of a single image, in W/(m K)
      n_columns = kappa + 9
    };

    using Row = std::vector<double>;

    double
    angular_frequency(const Row &row)
    {
      return 2 * pi * 100 * speed_of_light * row[wave_number];
    }

    /** The numbers that follow @p words in a line of the header. */
    std::vector<double>
    header_numbers(const std::vector<std::string> &lines,
                   const std::string              &words)
    {
      std::vector<double> numbers;
      for (std::size_t i = 0; i < std::min<std::size_t>(lines.size(), 30); ++i)
        if (const std::string line = fold(lines[i]);
            numbers.empty() && line.find(words) != std::string::npos)
          {
            std::istringstream rest(
              line.substr(line.find(words) + words.size()));
            for (double number = 0; rest >> number;)
              numbers.push_back(number);
          }
      return numbers;
    }

    /** The analyzer can print a part of the modes, and a file can be cut. */
    void
    require_all_modes(const std::vector<std::string> &lines,
                      const NumberRows               &rows)
    {
      const std::vector<double> points = header_numbers(lines, "kpoint range");
      const double              n_points =
        points.size() == 2 ? points[1] : rows.back()[point];
      double n_branches = 0;
      for (const Row &row : rows)
        n_branches = std::max(n_branches, row[branch]);
      if (rows.front()[point] != 1 || rows.front()[branch] != 1 ||
          std::fmod(n_branches, 3) != 0)
        throw InputError("it lists only some of the modes. Run the analyzer "
                         "without --kpoint and --mode.");
      if (rows.size() != n_points * n_branches)
        throw InputError(concat("it has ",
                                rows.size(),
                                " rows for ",
                                n_points,
                                " wave vectors of ",
                                n_branches,
                                " branches. Is the file truncated?"));
    }

    /**
     * The file gives neither the cell's volume V nor the number N of wave
     * vectors, but in every row the trace of kappa is c v^2 tau / (N V).
     * Returns 1 / (N V) if all rows agree on it for this heat capacity c of a
     * state.
     */
    template <typename Capacity>
    std::optional<double>
    density_of_states(const NumberRows &rows, const Capacity &c)
    {
      std::vector<std::pair<double, double>> traces;
      double                                 stated = 0, expected = 0;
      for (const Row &row : rows)
        if (const double own = row[kappa] + row[kappa + 4] + row[kappa + 8],
            ours = c(row) * row[speed] * row[speed] * 1e-12 * row[lifetime];
            std::isfinite(own + ours) && row[wave_number] > 0 && ours > 0)
          {
            traces.emplace_back(own, ours);
            stated += own;
            expected += ours;
          }
      double misfit = 0;
      for (const auto &[own, ours] : traces)
        misfit += std::abs(own / stated - ours / expected);
      return stated > 0 && misfit < 1e-3 ? std::optional(stated / expected) :
                                           std::nullopt;
    }

    FirstPrinciplesData
    read_table(const std::vector<std::string> &lines,
               const double                    temperature,
               Log                            &log)
    {
      if (const std::vector<double> stated =
            header_numbers(lines, "lifetime at temperature");
          !stated.empty())
        find_temperature({stated[0]}, temperature);
      const NumberRows rows = parse_number_rows(lines);
      if (rows[0].size() != n_columns)
        throw InputError(concat("its rows have ",
                                rows[0].size(),
                                " numbers instead of ",
                                n_columns,
                                '.'));
      require_all_modes(lines, rows);

      bool       is_classical = false;
      const auto capacity     = [&](const Row &row) {
        return is_classical ?
                     boltzmann :
                     state_heat_capacity(angular_frequency(row), temperature);
      };
      std::optional<double> density = density_of_states(rows, capacity);
      if (!density)
        {
          is_classical = true;
          density      = density_of_states(rows, capacity);
        }
      if (!density)
        throw InputError(concat("its conductivities do not follow from its "
                                "speeds and lifetimes at ",
                                temperature,
                                " K. Check Material/Reference temperature."));
      if (is_classical)
        log.print("Note: the table has classical heat capacities, and so has "
                  "this material.");

      FirstPrinciplesData data;
      data.symmetry_advice =
        "ALAMODE's table has neither wave vectors nor the directions of the "
        "velocities. Use phono3py's or ShengBTE's files.";
      SymmetricTensor &total = data.kappa.emplace();
      for (const Row &row : rows)
        {
          data.modes.push_back({capacity(row) * row[multiplicity] * *density,
                                row[speed],
                                0,
                                row[lifetime] > 0 ? 1e12 / row[lifetime] : 0,
                                0,
                                angular_frequency(row)});
          const std::array<unsigned int, 6> places = {{0, 4, 8, 5, 2, 1}};
          for (unsigned int i = 0; i < 6; ++i)
            if (std::isfinite(row[kappa + places[i]]))
              total[i] += row[multiplicity] * row[kappa + places[i]];
        }
      return data;
    }

    void
    create(const Parameters &prm, Material &material, Log &log)
    {
      const std::filesystem::path path = prm.input_path("Material/File");
      fill_material(
        citing_file(path,
                    " It should be what analyze_phonons.py --calc tau prints.",
                    [&] {
                      return read_table(
                        read_lines(path), material.reference_temperature, log);
                    }),
        prm,
        material,
        log);
    }

    const bool registered = material_models().add("alamode", nullptr, create);
  } // namespace
} // namespace PhononGSIS::detail
