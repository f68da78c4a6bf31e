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

    /** Say so if the rates are also there by kind of process. */
    void
    note_split_rates(const fs::path &folder, Log &log)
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
      if (!names.empty())
        log.print("Note: the normal and Umklapp rates in " + join(names) +
                  " are not used. All scattering counts as resistive.");
    }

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

      FirstPrinciplesData
      read(const fs::path &rate_file, const Material &material) const
      {
        const std::vector<double> weights    = read_weights();
        const NumberRows          velocities = by_mode(find("BTE.v"), 3),
                         rates               = by_mode(rate_file, 1);
        const UnitCell cell                  = read_cell();
        const double   volume                = cell.volume(),
                     n_points =
                       std::accumulate(weights.begin(), weights.end(), 0.);

        FirstPrinciplesData data;
        data.cell = cell;
        if (const auto grid = control.array("ngrid", 3))
          data.mesh = Vector3((*grid)[0], (*grid)[1], (*grid)[2]);

        // Reversing time, which pairs q with -q, leaves v v as it is.
        data.products_include_images =
          *std::max_element(weights.begin(), weights.end()) <= 2;
        for (std::size_t i = 0; i < rates.size(); ++i)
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
              {capacity, norm(v), 0, 1e12 * rates[i][0], 0, omega});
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
       * The last @p n numbers of each mode's row. Early versions have a row for
       * each wave vector instead, in which the branch runs fastest.
       */
      NumberRows
      by_mode(const fs::path &file, const std::size_t n) const
      {
        const NumberRows  rows       = read_rows(file);
        const std::size_t n_points   = frequencies.size(),
                          n_branches = frequencies[0].size(),
                          width      = rows[0].size();
        const bool is_by_mode        = rows.size() == n_points * n_branches &&
                                (width == n || width == n + 1);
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
                  Pattern::choice({"best", "final", "rta"}),
                  "For ShengBTE: BTE.w_final, which gives its converged "
                  "conductivity, or BTE.w, the relaxation-time approximation. "
                  "best takes the first if it is there.");
    }

    void
    create(const Parameters &prm, Material &material, Log &log)
    {
      const Run      run(prm.input_path("Material/File"));
      const fs::path folder =
        run.folder_for(material.reference_temperature, log);
      const std::string rates = prm.text("Material/Rates");
      const fs::path    file =
        folder / (rates == "final" ||
                      (rates == "best" && exists(folder / "BTE.w_final")) ?
                    "BTE.w_final" :
                    "BTE.w");
      const FirstPrinciplesData data = run.read(file, material);

      log.print("Note: the rates are those of " + file.filename().string() +
                '.');
      note_split_rates(folder, log);
      fill_material(data, prm, material, log);
    }

    const bool registered =
      material_models().add("shengbte", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS::detail
