// The folder of a ShengBTE or FourPhonon run. Its units are rad/ps, km/s, 1/ps
// and nm. Files with a row for each mode run through the wave vectors first.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/vector3.h>

#include "input/fortran_text.h"
#include "input/namelist.h"
#include "input/text_file.h"
#include "materials/bose_einstein.h"
#include "materials/readers/first_principles.h"
#include "support/text.h"
#include "support/units.h"

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace fs = std::filesystem;

  namespace
  {
    [[noreturn]] void
    refuse(const fs::path &file, const std::string &message)
    {
      throw InputError("Material/File",
                       file.lexically_normal().string() + ": " + message);
    }

    NumberRows
    read_rows(const fs::path &file)
    {
      if (!exists(file))
        refuse(file,
               "this file is missing. Material/File must be the folder of a "
               "finished ShengBTE run.");
      const std::vector<std::string> lines = read_lines(file);
      return citing_file(file, "", [&] { return parse_number_rows(lines); });
    }

    /** The temperature that a folder's name TxxxK gives. */
    std::optional<double>
    temperature_of(const fs::path &folder)
    {
      const std::string name = folder.filename();
      if (name.size() < 3 || name.front() != 'T' || name.back() != 'K' ||
          !is_directory(folder))
        return std::nullopt;
      const std::optional<double> value =
        to_number(name.substr(1, name.size() - 2));
      return value && *value > 0 ? value : std::nullopt;
    }

    /**
     * The folder with BTE.omega: the run's own, or else the only one within it.
     * Users who run several temperatures often put the harmonic files aside.
     */
    fs::path
    harmonic_folder(const fs::path &run)
    {
      if (exists(run / "BTE.omega") || !is_directory(run))
        return run;
      std::vector<std::string> names;
      for (const fs::directory_entry &entry : fs::directory_iterator(run))
        if (std::error_code error; exists(entry.path() / "BTE.omega", error))
          names.push_back(entry.path().filename());
      std::sort(names.begin(), names.end());
      if (names.size() > 1)
        refuse(run,
               "the folders " + join(names) +
                 " each hold a BTE.omega. Name the folder of one run.");
      return names.empty() ? run : run / names[0];
    }

    /** The files in which the rates are told apart by kind of process. */
    std::vector<std::string>
    split_files(const fs::path &folder)
    {
      std::vector<std::string> names;
      for (const fs::directory_entry &entry : fs::directory_iterator(folder))
        if (const std::string name = entry.path().filename(), key = fold(name);
            key.rfind("bte.w", 0) == 0 &&
            (key.find("normal") != std::string::npos ||
             key.find("umklapp") != std::string::npos ||
             key.find("_nu") != std::string::npos))
          names.push_back(name);
      std::sort(names.begin(), names.end());
      return names;
    }

    /** By mode, in 1/ps. */
    struct Rates
    {
      std::vector<double> resistive, normal;
    };

    class Run
    {
    public:
      explicit Run(const fs::path &folder)
        : folder(folder)
        , harmonic(harmonic_folder(folder))
        , frequencies(read_rows(find("BTE.omega")))
        , control(exists(find("CONTROL")) ? read_lines(find("CONTROL")) :
                                            std::vector<std::string>())
      {}

      /**
       * The subfolder TxxxK, or the run's own folder if that holds the rates.
       */
      fs::path
      folder_for(const double temperature, Log &log) const
      {
        std::map<double, fs::path> folders;
        for (const fs::path &parent : {harmonic, folder})
          for (const fs::directory_entry &entry :
               fs::directory_iterator(parent))
            if (const std::optional<double> value =
                  temperature_of(entry.path()))
              folders[*value] = entry.path();
        fs::path own =
          exists(folder / "BTE.w") || exists(folder / "BTE.w_final") ? folder :
                                                                       harmonic;
        if (folders.empty() && control.scalar("t").value_or(0) > 0)
          folders[*control.scalar("t")] = own;
        if (folders.empty())
          {
            log.warn(concat("the folder does not say at which temperature its "
                            "rates hold; they are taken to be for ",
                            temperature,
                            " K."));
            return own;
          }

        // A subfolder's name is rounded to whole kelvins.
        if (folders.count(std::round(temperature)) > 0)
          return folders.at(std::round(temperature));
        std::vector<double> available;
        available.reserve(folders.size());
        for (const auto &entry : folders)
          available.push_back(entry.first);
        return folders.at(available[find_temperature(available, temperature)]);
      }

      /** Of each mode. FourPhonon's four-phonon files list three kinds of process before their sum. */
      std::vector<double>
      read_rates(const fs::path &file) const
      {
        std::vector<double> rates;
        for (const std::vector<double> &row : by_mode(
               file,
               1,
               fold(file.filename()).find("4ph") != std::string::npos ? 3 : 0))
          rates.push_back(row[0]);
        return rates;
      }

      /** Zeros if the run had none. */
      std::vector<double>
      isotope_rates() const
      {
        return exists(find("BTE.w_isotopic")) ?
                 read_rates(find("BTE.w_isotopic")) :
                 std::vector<double>(frequencies.size() *
                                     frequencies[0].size());
      }

      /**
 * The normal rates are those of the files so named, and all else is resistive. BTE.w is
 * used only where no other file tells, as it may be from another run than the split rates.
 */
      Rates
      split_rates(const fs::path &rate_folder, Log &log) const
      {
        Rates                    rates{isotope_rates(), {}};
        std::vector<std::string> normal, umklapp;
        for (const std::string &name : split_files(rate_folder))
          if (const std::string key = fold(name);
              boost::ends_with(key, "_normal") ||
              boost::ends_with(key, "_umklapp"))
            {
              const bool is_normal = boost::ends_with(key, "_normal");
              add_scaled(1,
                         read_rates(rate_folder / name),
                         is_normal ? rates.normal : rates.resistive);
              (is_normal ? normal : umklapp)
                .push_back(name.substr(0, name.rfind('_')));
            }
        if (normal.empty())
          throw InputError(
            "Material/Rates",
            rate_folder.lexically_normal().string() +
              " has no file of normal rates, such as BTE.w_3ph_normal. "
              "FourPhonon writes those; or set Rates = rta.");
        const auto is_split = [&](const std::string &process) {
          return find_name(process, normal).has_value();
        };
        const auto has = [&](const std::string &name) {
          return exists(rate_folder / name);
        };

        if (normal != umklapp ||
            normal == std::vector<std::string>{"BTE.w_4ph"})
          {
            rates.resistive = read_rates(rate_folder / "BTE.w");
            subtract(rates.normal, "the normal rates", rates.resistive);
          }
        else if (is_split("BTE.w_3ph"))
          {
            if (!is_split("BTE.w_4ph") && has("BTE.w_4ph"))
              add_scaled(
                1, read_rates(rate_folder / "BTE.w_4ph"), rates.resistive);
            if (has("BTE.w") && has("BTE.w_3ph") &&
                has("BTE.w_4ph") >= is_split("BTE.w_4ph"))
              add_other_rates(rate_folder, rates.resistive);
          }
        for (const std::string process : {"BTE.w_3ph", "BTE.w_4ph"})
          if (has(process) && !is_split(process))
            log.warn(concat(process,
                            " has no file of normal rates beside it, so all of "
                            "it counts as resistive."));
        log.print("Note: the normal rates are those of " +
                  join(normal, " and ") + '.');
        return rates;
      }

      /** Take a @p part out of the rates of BTE.w, which must hold it. */
      static void
      subtract(const std::vector<double> &part,
               const std::string         &name,
               std::vector<double>       &rates)
      {
        for (std::size_t i = 0; i < rates.size(); ++i)
          if (part[i] > 1.001 * rates[i] && rates[i] > 0)
            throw InputError("Material/File",
                             concat(name,
                                    " exceed the total of BTE.w in row ",
                                    i + 1,
                                    ". Take all files from one run."));
          else
            rates[i] = std::max(rates[i] - part[i], 0.);
      }

      /** The stated conductivity is the one that goes with the @p rate_file. */
      FirstPrinciplesData
      read(const Rates    &rates,
           const fs::path &rate_file,
           const Material &material) const
      {
        const std::vector<double> weights    = read_weights();
        const NumberRows          velocities = by_mode(find("BTE.v"), 3);
        const UnitCell            cell       = read_cell();
        const double              volume     = cell.volume(),
                     n_points =
                       std::accumulate(weights.begin(), weights.end(), 0.);

        FirstPrinciplesData data;
        data.cell            = cell;
        data.cell->atoms     = read_atoms();
        data.mesh            = read_mesh(weights);
        data.symmetry_advice = "Add the run's BTE.qpoints_full, or its CONTROL "
                               "file with the atoms' types and positions.";
        if (const auto grid = control.array("ngrid", 3))
          data.mesh.divisions = Vector3((*grid)[0], (*grid)[1], (*grid)[2]);

        // Reversing time, which pairs q with -q, leaves v v as it is.
        data.products_include_images =
          *std::max_element(weights.begin(), weights.end()) <= 2;
        for (std::size_t i = 0; i < velocities.size(); ++i)
          {
            const std::size_t q     = i % weights.size();
            const double      omega = 1e12 * frequencies[q][i / weights.size()];
            const double      capacity =
              state_heat_capacity(omega, material.reference_temperature) *
              weights[q] / (n_points * volume);
            const Vector3 v =
              1e3 *
              Vector3(velocities[i][0], velocities[i][1], velocities[i][2]);
            data.modes.push_back(
              {capacity,
               norm(v),
               0,
               1e12 * rates.resistive[i],
               rates.normal.empty() ? 0 : 1e12 * rates.normal[i],
               omega});
            data.velocities.push_back(v);
            data.points.push_back(q);
            data.velocity_products.push_back(outer_square(v));
          }
        data.kappa = read_tensor(rate_file, material.reference_temperature);
        return data;
      }

    private:
      /** A file that does not depend on the temperature. */
      fs::path
      find(const std::string &name) const
      {
        return exists(folder / name) ? folder / name : harmonic / name;
      }

      /** Add what BTE.w has beyond the scattering by phonons and isotopes. */
      void
      add_other_rates(const fs::path      &rate_folder,
                      std::vector<double> &rates) const
      {
        const std::vector<double> total = read_rates(rate_folder / "BTE.w");
        std::vector<double>       known = isotope_rates();
        for (const char *const name : {"BTE.w_3ph", "BTE.w_4ph"})
          if (exists(rate_folder / name))
            add_scaled(1, read_rates(rate_folder / name), known);
        for (std::size_t i = 0; i < rates.size(); ++i)
          rates[i] +=
            total[i] > (1 + 1e-6) * known[i] ? total[i] - known[i] : 0;
      }

      /** Both lists of wave vectors end with the three fractions. */
      WaveVectorMesh
      read_mesh(const std::vector<double> &weights) const
      {
        WaveVectorMesh mesh{
          std::vector<Vector3>(weights.size()), weights, {}, {}};
        const auto fractions = [](const std::vector<double> &row) {
          return Vector3(row.end()[-3], row.end()[-2], row.end()[-1]);
        };
        if (const fs::path file = find("BTE.qpoints_full");
            exists(file) && file_size(file) > 0)
          for (const std::vector<double> &row : read_rows(file))
            if (row.size() >= 5 && row.end()[-4] >= 1 &&
                row.end()[-4] <= weights.size())
              mesh.whole.emplace_back(
                fractions(row), static_cast<unsigned int>(row.end()[-4]) - 1);

        // The first of its images stands for each.
        for (auto point = mesh.whole.rbegin(); point != mesh.whole.rend();
             ++point)
          mesh.points[point->second] = point->first;
        if (exists(find("BTE.qpoints")))
          {
            const NumberRows rows = read_rows(find("BTE.qpoints"));
            std::transform(
              rows.begin(), rows.end(), mesh.points.begin(), fractions);
          }
        return mesh;
      }

      std::vector<UnitCell::Atom>
      read_atoms() const
      {
        const auto n = static_cast<unsigned int>(
          std::clamp(control.scalar("natoms").value_or(0), 0., 1e4));
        const std::optional<std::vector<double>> x = control.array(
                                                   "positions", 3, n),
                                                 kinds =
                                                   control.array("types", n);
        std::vector<UnitCell::Atom> atoms;
        for (std::size_t i = 0; x && kinds && i < n; ++i)
          atoms.push_back({{(*x)[3 * i], (*x)[3 * i + 1], (*x)[3 * i + 2]},
                           static_cast<int>(std::clamp((*kinds)[i], 0., 1e4))});
        return atoms;
      }

      /** How many wave vectors each irreducible one stands for. */
      std::vector<double>
      read_weights() const
      {
        const bool is_reduced =
          exists(find("BTE.qpoints")) || !exists(find("BTE.qpoints_full"));
        const fs::path file =
          find(is_reduced ? "BTE.qpoints" : "BTE.qpoints_full");
        const NumberRows    rows = read_rows(file);
        std::vector<double> weights(frequencies.size());
        for (std::size_t i = 0; i < rows.size() && rows[i].size() >= 5; ++i)
          if (const double value = rows[i][rows[i].size() - 4];
              is_reduced && rows.size() == weights.size())
            weights[i] = value;
          else if (!is_reduced && value >= 1 && value <= weights.size())
            ++weights[static_cast<std::size_t>(value) - 1];
        if (!std::all_of(weights.begin(),
                         weights.end(),
                         [](const double weight) { return weight >= 1; }))
          refuse(
            file,
            concat("it does not list the ",
                   weights.size(),
                   " wave vectors of BTE.omega. Take all files from one run."));
        return weights;
      }

      /**
       * The last @p n numbers of each mode's row, which may have its frequency and @p n_parts others before them. Early versions have a row for
       * each wave vector instead, in which the branch runs fastest.
       */
      NumberRows
      by_mode(const fs::path   &file,
              const std::size_t n,
              const std::size_t n_parts = 0) const
      {
        const NumberRows  rows       = read_rows(file);
        const std::size_t n_points   = frequencies.size(),
                          n_branches = frequencies[0].size(),
                          width      = rows[0].size();
        const bool is_by_mode =
          rows.size() == n_points * n_branches &&
          (width == n || width == n + 1 || width == n + 1 + n_parts);
        if (!is_by_mode &&
            !(rows.size() == n_points && width == n * n_branches))
          refuse(file,
                 concat("it has ",
                        rows.size(),
                        " rows of ",
                        width,
                        " numbers, but BTE.omega has ",
                        n_points * n_branches,
                        " modes. Take all files from one finished run."));

        NumberRows result(n_points * n_branches);
        for (std::size_t i = 0; i < result.size(); ++i)
          {
            const std::size_t q = i % n_points, branch = i / n_points;
            if (is_by_mode && width > n &&
                std::abs(rows[i][0] - frequencies[q][branch]) >
                  1e-4 * (1 + std::abs(rows[i][0])))
              refuse(
                file,
                concat(
                  "the frequency in row ",
                  i + 1,
                  " is not that of BTE.omega. Take all files from one run."));
            for (std::size_t c = 0; c < n; ++c)
              result[i].push_back(is_by_mode ?
                                    rows[i][width - n + c] :
                                    rows[q][c * n_branches + branch]);
          }
        return result;
      }

      UnitCell
      read_cell() const
      {
        const auto cell_of = [](const std::vector<double> &x,
                                const double               unit,
                                const fs::path            &file) {
          UnitCell cell;
          for (std::size_t i = 0; i < 3; ++i)
            cell.vectors[i] =
              unit * Vector3(x[3 * i], x[3 * i + 1], x[3 * i + 2]);
          if (!(cell.volume() > 0 && std::isfinite(cell.volume())))
            refuse(file, "its three vectors span no cell.");
          return cell;
        };

        if (const fs::path file = find("BTE.ReciprocalLatticeVectors");
            exists(file))
          {
            std::vector<double> numbers;
            const NumberRows    rows = read_rows(file);
            if (rows.size() != 3 || rows[0].size() != 3)
              refuse(file, "it must hold three vectors.");
            for (const std::vector<double> &row : rows)
              numbers.insert(numbers.end(), row.begin(), row.end());
            return cell_of(numbers, 1e9, file).reciprocal();
          }

        const std::optional<std::vector<double>> numbers =
          control.array("lattvec", 3, 3);
        if (!numbers)
          refuse(folder,
                 "the crystal's cell is unknown. Add "
                 "BTE.ReciprocalLatticeVectors, or the CONTROL file with "
                 "lattvec(:,1) to lattvec(:,3).");
        return cell_of(*numbers,
                       1e-9 * control.scalar("lfactor").value_or(1),
                       find("CONTROL"));
      }

      /**
       * Each of these files has rows of a temperature or an iteration, and nine
       * entries.
       */
      std::optional<SymmetricTensor>
      read_tensor(const fs::path &rate_file, const double temperature) const
      {
        const bool     is_final = rate_file.filename() == "BTE.w_final";
        const fs::path history  = rate_file.parent_path() / "BTE.kappa_tensor";
        const fs::path by_temperature =
          find(is_final ? "BTE.KappaTensorVsT_CONV" : "BTE.KappaTensorVsT_RTA");

        std::vector<double> k;
        if (exists(history) && file_size(history) > 0)
          k = is_final ? read_rows(history).back() : read_rows(history).front();
        else if (exists(by_temperature) && file_size(by_temperature) > 0)
          for (const std::vector<double> &row : read_rows(by_temperature))
            k = std::abs(row[0] - temperature) < 0.5 ? row : k;
        if (k.size() < 10)
          return std::nullopt;
        return {{{k[1], k[5], k[9], k[6], k[3], k[2]}}};
      }

      /** The run's folder, and the one with BTE.omega. */
      const fs::path folder, harmonic;

      /** By wave vector and branch. */
      const NumberRows frequencies;

      const Namelists control;
    };

    void
    declare_parameters(Parameters &prm)
    {
      prm.declare("Material/Rates",
                  "best",
                  Pattern::choice({"best", "final", "rta", "split"}),
                  "For ShengBTE: BTE.w_final, which gives its converged "
                  "conductivity; BTE.w, the relaxation-time approximation; or "
                  "its files of normal and Umklapp rates. best takes the first "
                  "if it is there, and else the second.");
    }

    void
    create(const Parameters &prm, Material &material, Log &log)
    {
      const Run      run(prm.input_path("Material/File"));
      const fs::path folder =
        run.folder_for(material.reference_temperature, log);
      const std::string choice       = prm.text("Material/Rates");
      const bool        has_isotopes = prm.flag("Material/Isotope scattering");
      if (choice == "final" && !has_isotopes)
        throw InputError("Material/Isotope scattering",
                         "the isotopes cannot be taken out of BTE.w_final. Set "
                         "Rates to rta or split.");
      const fs::path file =
        folder / (choice == "final" || (choice == "best" && has_isotopes &&
                                        exists(folder / "BTE.w_final")) ?
                    "BTE.w_final" :
                    "BTE.w");

      Rates rates = choice == "split" ? run.split_rates(folder, log) :
                                        Rates{run.read_rates(file), {}};
      if (!has_isotopes)
        {
          const std::vector<double> isotopes = run.isotope_rates();
          if (as_vector(isotopes).maxCoeff() == 0)
            log.warn("Material/Isotope scattering takes nothing out: the run "
                     "has no rates in BTE.w_isotopic.");
          Run::subtract(isotopes, "the isotopes' rates", rates.resistive);
        }
      FirstPrinciplesData data = run.read(rates, file, material);
      data.has_other_rates     = choice == "split" || !has_isotopes;

      if (choice != "split")
        log.print("Note: the rates are those of " + file.filename().string() +
                  '.');
      if (const std::vector<std::string> names = split_files(folder);
          choice != "split" && !names.empty())
        log.print("Note: the normal and Umklapp rates in " + join(names) +
                  " are not used. All scattering counts as resistive, unless "
                  "Material/Rates = split.");
      fill_material(std::move(data), prm, material, log);
    }

    const bool registered =
      material_models().add("shengbte", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS::detail
