// phono3py's kappa-*.hdf5. Its units are THz, angstrom and eV; a gamma is half
// a line width, so the rate is 4 pi gamma.

#include <phonon_gsis/base/errors.h>

#include "input/hdf5_file.h"
#include "materials/readers/first_principles.h"
#include "support/constants.h"
#include "support/text.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace PhononGSIS::detail
{
  namespace
  {
    namespace fs = std::filesystem;

    constexpr double terahertz = 1e12, per_gamma = 4 * pi * terahertz;

    class KappaFile
    {
    public:
      KappaFile(const std::filesystem::path &path, const double temperature)
        : file(path)
        , shape(file.shape("frequency"))
      {
        if (shape.size() != 2 || file.shape("temperature").size() != 1 ||
            !file.has("weight"))
          throw InputError(
            "this is not the result for a whole mesh. Give the file "
            "kappa-mXXX.hdf5, not one of a single grid point.");
        if (!file.has("gv_by_gv") && !file.has("group_velocity") &&
            (file.has("kappa_TOT_RTA") || file.has("kappa_P_RTA") ||
             file.has("kappa_C")))
          throw InputError(
            "Material/File",
            path.lexically_normal().string() +
              " is the result of phono3py's --wigner, which writes no group "
              "velocities. "
              "Run phono3py again with --br and without --wigner.");
        const std::vector<double> temperatures =
          file.read("temperature", file.shape("temperature"));
        n_temperatures = temperatures.size();
        index          = find_temperature(temperatures, temperature);
        frequencies    = file.read("frequency", shape);
        weights        = file.read("weight", {shape[0]});

        // The file holds the cell's volume only within this factor.
        volume = terahertz * angstrom * angstrom * electronvolt /
                 (2 * pi * file.read("kappa_unit_conversion", {})[0]);
      }

      bool
      has_normal_rates() const
      {
        return file.has("gamma_N") && file.has("gamma_U");
      }

      /** Normal scattering is told apart only where v.k is known. */
      bool
      can_split_rates(const std::optional<UnitCell> &cell) const
      {
        return has_normal_rates() && cell && has_vectors();
      }

      bool
      has_vectors() const
      {
        return file.has("qpoint") && file.has("group_velocity");
      }

      /** Take the isotopes' rate out of the @p data. */
      void
      remove_isotopes(FirstPrinciplesData &data) const
      {
        if (!file.has("gamma_isotope"))
          return;
        const std::vector<double> isotope = file.read("gamma_isotope", shape);
        for (std::size_t i = 0; i < isotope.size(); ++i)
          data.modes[i].resistive_rate =
            std::max(data.modes[i].resistive_rate - per_gamma * isotope[i], 0.);
        data.has_other_rates = true;
      }

      /** Whether the results were computed for this cell. */
      bool
      belongs_to(const UnitCell &cell) const
      {
        return std::abs(cell.volume() / volume - 1) < 1e-3;
      }

      /**
       * phono3py writes gamma_elph for all smearing widths of a run into the
       * file of each. The file's own width is the one that gives its
       * conductivity.
       */
      FirstPrinciplesData
      read(const std::optional<UnitCell> &cell) const
      {
        const std::vector<std::vector<double>> widths =
          read_electron_scattering();
        for (const std::vector<double> &electron : widths)
          {
            FirstPrinciplesData data = read(cell, electron);
            const double trace = Material{data.modes}.sum([](const Mode &m) {
              return m.rate() > 0 && m.frequency > 0 ?
                       m.heat_capacity * m.velocity * m.mean_free_path() :
                       0;
            });
            const SymmetricTensor kappa =
              data.kappa.value_or(SymmetricTensor{});
            if (widths.size() == 1 ||
                std::abs(kappa[0] + kappa[1] + kappa[2] - trace) < 1e-3 * trace)
              return data;
          }
        throw InputError("Material/File",
                         "gamma_elph differs between the smearing widths, and "
                         "none of them gives the file's "
                         "conductivity. Run phono3py with a single --sigma.");
      }

    private:
      FirstPrinciplesData
      read(const std::optional<UnitCell> &cell,
           const std::vector<double>     &electron) const
      {
        const std::vector<double> none(frequencies.size());
        const std::vector<double> capacities = at_temperature("heat_capacity");
        const std::vector<double> resistive =
          at_temperature(has_normal_rates() ? "gamma_U" : "gamma");
        const std::vector<double> normal =
          has_normal_rates() ? at_temperature("gamma_N") : none;
        const std::vector<double> isotope =
          file.has("gamma_isotope") ? file.read("gamma_isotope", shape) : none;

        const double boundary_path = file.has("boundary_mfp") ?
                                       1e-6 * file.read("boundary_mfp", {})[0] :
                                       infinity;
        const double n_points =
          std::accumulate(weights.begin(), weights.end(), 0.);

        FirstPrinciplesData data;
        data.cell                    = cell;
        data.products_include_images = file.has("gv_by_gv");
        data.velocity_products       = read_velocity_products();
        if (file.has("mesh") &&
            file.shape("mesh") == std::vector<std::size_t>{3})
          std::copy_n(file.read("mesh", {3}).begin(),
                      3,
                      data.mesh.divisions.emplace().components.begin());
        for (std::size_t i = 0; i < frequencies.size(); ++i)
          {
            const std::size_t      q     = i / shape[1];
            const double           omega = 2 * pi * terahertz * frequencies[i];
            const SymmetricTensor &vv    = data.velocity_products[i];
            const double           speed = std::sqrt(vv[0] + vv[1] + vv[2]);
            data.modes.push_back(
              {capacities[i] * electronvolt * weights[q] / (n_points * volume),
               speed,
               0,
               per_gamma * (resistive[i] + isotope[i] + electron[i]) +
                 speed / boundary_path,
               per_gamma * normal[i],
               omega});
            // A mode that nothing but the sample's nominal size scatters was
            // not computed.
            if (resistive[i] + normal[i] + isotope[i] + electron[i] == 0 &&
                boundary_path >= 1)
              data.modes.back().resistive_rate = 0;
          }
        data.symmetry_advice =
          has_vectors() ?
            "Put the run's phono3py.yaml, with its lattice and atoms, beside "
            "the file, or set Material/Cell file." :
            "The file lacks the data sets qpoint and group_velocity.";
        if (cell && has_vectors())
          add_vectors(data);
        if (!can_split_rates(cell))
          for (Mode &mode : data.modes)
            mode.resistive_rate += std::exchange(mode.normal_rate, 0);
        if (file.has("kappa"))
          std::copy_n(
            file.read_slice("kappa", {n_temperatures, 6}, index).begin(),
            6,
            data.kappa.emplace().begin());
        return data;
      }

      std::vector<double>
      at_temperature(const std::string &name) const
      {
        return file.read_slice(
          name, {n_temperatures, shape[0], shape[1]}, index);
      }

      /** The different gamma_elph of (width, temperature, point, band). */
      std::vector<std::vector<double>>
      read_electron_scattering() const
      {
        const std::size_t n = frequencies.size();
        if (!file.has("gamma_elph"))
          return {std::vector<double>(n)};
        const std::vector<std::size_t> extents = file.shape("gamma_elph");
        if (extents.size() != 4)
          return {at_temperature("gamma_elph")};
        std::vector<std::vector<double>> widths;
        for (std::size_t s = 0; s < extents[0]; ++s)
          {
            const std::vector<double> all =
              file.read_slice("gamma_elph",
                              {extents[0], n_temperatures, shape[0], shape[1]},
                              s);
            widths.emplace_back(all.begin() + index * n,
                                all.begin() + (index + 1) * n);
          }
        widths.erase(std::unique(widths.begin(), widths.end()), widths.end());
        return widths;
      }

      std::vector<Vector3>
      read_vectors(const std::string       &name,
                   std::vector<std::size_t> extents) const
      {
        extents.push_back(3);
        const std::vector<double> values = file.read(name, extents);
        std::vector<Vector3>      vectors;
        for (std::size_t i = 0; i < values.size(); i += 3)
          vectors.emplace_back(values[i], values[i + 1], values[i + 2]);
        return vectors;
      }

      /** gv_by_gv is summed over each star; the velocities lack the images. */
      std::vector<SymmetricTensor>
      read_velocity_products() const
      {
        std::vector<SymmetricTensor> products;
        if (!file.has("gv_by_gv"))
          {
            for (const Vector3 &v : read_vectors("group_velocity", shape))
              products.push_back(outer_square(terahertz * angstrom * v));
            return products;
          }
        const std::vector<double> sums =
          file.read("gv_by_gv", {shape[0], shape[1], 6});
        products.resize(frequencies.size());
        for (std::size_t i = 0; i < sums.size(); ++i)
          products[i / 6][i % 6] = std::pow(terahertz * angstrom, 2) * sums[i] /
                                   weights[i / 6 / shape[1]];
        return products;
      }

      void
      add_vectors(FirstPrinciplesData &data) const
      {
        data.mesh.points  = read_vectors("qpoint", {shape[0]});
        data.mesh.weights = weights;
        for (const Vector3 &v : read_vectors("group_velocity", shape))
          {
            data.points.push_back(data.velocities.size() / shape[1]);
            data.velocities.push_back(terahertz * angstrom * v);
          }
      }

      const Hdf5File file;

      /** Wave vectors, and branches. */
      const std::vector<std::size_t> shape;

      std::size_t         n_temperatures = 0, index = 0;
      std::vector<double> frequencies, weights;
      double              volume = 0;
    };

    void
    declare_parameters(Parameters &prm)
    {
      prm.declare("Material/Cell file",
                  "",
                  Pattern::input_path(),
                  "For phono3py: its YAML file with the crystal's lattice, "
                  "which normal scattering, anisotropy "
                  "and sheets need. Empty means the one beside File.");
      prm.declare("Material/Cell height",
                  "",
                  Pattern::length().or_empty(),
                  "For a sheet from phono3py or ALAMODE: the height of the "
                  "crystal's cell, "
                  "vacuum included. Empty means that of the lattice.");
    }

    /**
     * The cell of these results, from the file that is named or lies beside
     * them.
     */
    std::optional<UnitCell>
    find_cell(const KappaFile &results, const Parameters &prm, Log &log)
    {
      const auto read = [&](const fs::path &yaml) {
        return citing_file(
          yaml,
          "",
          [&] {
            for (const UnitCell &cell : read_yaml_cells(yaml))
              if (results.belongs_to(cell))
                return cell;
            throw InputError(
              "its primitive cell has another volume than that of "
              "Material/File. Take both files from one run.");
          },
          "Material/Cell file");
      };
      if (!prm.text("Material/Cell file").empty())
        return read(prm.input_path("Material/Cell file"));

      for (const char *const name :
           {"phono3py.yaml", "phono3py_params.yaml", "phono3py_disp.yaml"})
        if (const fs::path yaml =
              prm.input_path("Material/File").parent_path() / name;
            exists(yaml))
          try
            {
              return read(yaml);
            }
          catch (const InputError &error)
            {
              log.warn(std::string("no lattice is taken from ") + error.what());
            }
      return std::nullopt;
    }

    void
    create(const Parameters &prm, Material &material, Log &log)
    {
      const fs::path path = prm.input_path("Material/File");
      const auto     read = [&] {
        const KappaFile file(path, material.reference_temperature);
        const bool      needs_cell =
          file.has_normal_rates() ||
          prm.text("Material/Anisotropy") == "full" ||
          (material.dimension == 2 && prm.text("Material/Cell height").empty());
        const std::optional<UnitCell> cell =
          needs_cell ? find_cell(file, prm, log) : std::nullopt;
        if (file.has_normal_rates() && !file.can_split_rates(cell))
          log.warn(concat("the file tells normal from Umklapp scattering, but "
                              "Callaway's drift also needs ",
                          cell ? "its data sets qpoint and group_velocity" :
                                     "the crystal's lattice: put phono3py.yaml "
                                     "beside it, or set Material/Cell file",
                          ". All scattering counts as resistive instead, which "
                              "gives a lower bound on the conductivity."));
        FirstPrinciplesData data = file.read(cell);
        if (!prm.flag("Material/Isotope scattering"))
          file.remove_isotopes(data);
        return data;
      };
      fill_material(
        citing_file(
          path, " It should be a kappa-*.hdf5 that phono3py wrote.", read),
        prm,
        material,
        log);
    }

    const bool registered =
      material_models().add("phono3py", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS::detail
