// The folder of a ShengBTE or FourPhonon run. Its units are rad/ps, km/s, 1/ps
// and nm. Files with a row for each mode run through the wave vectors first.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/base/vector3.h>

#include "base/text.h"
#include "base/text_file.h"
#include "base/units.h"
#include "material/bose_einstein.h"
#include "material/first_principles.h"
#include "material/fortran_text.h"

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
      try
        {
          return parse_number_rows(lines);
        }
      catch (const InputError &error)
        {
          refuse(file, error.what());
        }
    }

    class Run
    {
    public:
      explicit Run(const fs::path &folder)
        : folder(folder)
        , frequencies(read_rows(folder / "BTE.omega"))
      {
        if (exists(folder / "CONTROL"))
          control = parse_namelists(read_lines(folder / "CONTROL"));
      }

      /** The subfolder TxxxK, or the run's own folder if that holds the rates.
       */
      fs::path
      folder_for(const double temperature, Log &log) const
      {
        std::map<double, fs::path> folders;
        for (const fs::directory_entry &entry : fs::directory_iterator(folder))
          if (const std::string name = entry.path().filename();
              entry.is_directory() && name.size() > 2 && name.front() == 'T' &&
              name.back() == 'K')
            if (const std::optional<double> value =
                  to_number(name.substr(1, name.size() - 2));
                value && *value > 0)
              folders[*value] = entry.path();
        if (folders.empty() && control.count("t") > 0 && control.at("t")[0] > 0)
          folders[control.at("t")[0]] = folder;
        if (folders.empty())
          {
            log.warn(concat("the folder does not say at which temperature its "
                            "rates hold; they are taken to be for ",
                            temperature,
                            " K."));
            return folder;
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
        const NumberRows          velocities = by_mode(folder / "BTE.v", 3),
                         rates               = by_mode(rate_file, 1);
        const auto [a1, a2, a3]              = read_lattice();
        const double volume                  = std::abs(dot(cross(a1, a2), a3)),
                     n_points =
                       std::accumulate(weights.begin(), weights.end(), 0.);

        // Reversing time, which pairs q with -q, leaves v v as it is.
        const bool lists_all_images =
          *std::max_element(weights.begin(), weights.end()) <= 2;

        FirstPrinciplesData data;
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
            if (lists_all_images)
              data.velocity_products.push_back({{v[0] * v[0],
                                                 v[1] * v[1],
                                                 v[2] * v[2],
                                                 v[1] * v[2],
                                                 v[0] * v[2],
                                                 v[0] * v[1]}});
          }
        data.cell_height = volume / norm(cross(a1, a2));
        if (const auto grid = control.find("ngrid(:)");
            material.dimension == 2 && grid != control.end() &&
            grid->second.back() != 1)
          throw InputError(
            "Material/Dimension",
            "this run is of no sheet: it has several wave vectors along the "
            "third lattice vector. Set Material/Dimension = 3.");
        data.kappa = read_tensor(rate_file, material.reference_temperature);
        return data;
      }

    private:
      /** How many wave vectors each irreducible one stands for. */
      std::vector<double>
      read_weights() const
      {
        const bool is_reduced = exists(folder / "BTE.qpoints") ||
                                !exists(folder / "BTE.qpoints_full");
        const fs::path file =
          folder / (is_reduced ? "BTE.qpoints" : "BTE.qpoints_full");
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

      /** The lattice vectors in metres. */
      std::array<Vector3, 3>
      read_lattice() const
      {
        std::array<Vector3, 3> a;
        const fs::path         file = folder / "BTE.ReciprocalLatticeVectors";
        if (exists(file))
          {
            const NumberRows rows = read_rows(file);
            if (rows.size() != 3 || rows[0].size() != 3)
              refuse(file, "it must hold three vectors.");
            const auto b = [&](const unsigned int i) {
              return 1e9 *
                     Vector3(rows[i % 3][0], rows[i % 3][1], rows[i % 3][2]);
            };
            for (unsigned int i = 0; i < 3; ++i)
              a[i] = 2 * pi / dot(b(0), cross(b(1), b(2))) *
                     cross(b(i + 1), b(i + 2));
            return a;
          }

        const double unit =
          1e-9 * (control.count("lfactor") > 0 ? control.at("lfactor")[0] : 1);
        for (unsigned int i = 0; i < 3; ++i)
          {
            const auto vector = control.find(concat("lattvec(:,", i + 1, ')'));
            if (vector == control.end() || vector->second.size() != 3)
              refuse(folder,
                     "the crystal's cell is unknown. Add "
                     "BTE.ReciprocalLatticeVectors, or the CONTROL file with "
                     "lattvec(:,1) to lattvec(:,3).");
            a[i] =
              unit *
              Vector3(vector->second[0], vector->second[1], vector->second[2]);
          }
        return a;
      }

      /** Each of these files has rows of a temperature or an iteration, and
       * nine entries. */
      std::optional<SymmetricTensor>
      read_tensor(const fs::path &rate_file, const double temperature) const
      {
        const bool     is_final = rate_file.filename() == "BTE.w_final";
        const fs::path history  = rate_file.parent_path() / "BTE.kappa_tensor";
        const fs::path by_temperature =
          folder /
          (is_final ? "BTE.KappaTensorVsT_CONV" : "BTE.KappaTensorVsT_RTA");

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

      const fs::path folder;

      /** By wave vector and branch. */
      const NumberRows frequencies;

      std::map<std::string, std::vector<double>> control;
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
      fill_material(data, prm, material, log);
    }

    const bool registered =
      material_models().add("shengbte", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS::detail
