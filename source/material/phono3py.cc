// phono3py's kappa-*.hdf5. Its units are THz, angstrom and eV; a gamma is half
// a line width, so the rate is 4 pi gamma.

#include <phonon_gsis/base/errors.h>

#include "base/constants.h"
#include "base/hdf5_file.h"
#include "material/first_principles.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr double terahertz = 1e12, angstrom = 1e-10,
                     electronvolt = 1.602176634e-19;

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

      FirstPrinciplesData
      read(const unsigned int dimension, const double cell_height) const
      {
        const bool is_split = file.has("gamma_N") && file.has("gamma_U");
        const std::vector<double> none(frequencies.size());
        const std::vector<double> capacities = at_temperature("heat_capacity");
        const std::vector<double> resistive  = at_temperature(
                                    is_split ? "gamma_U" : "gamma"),
                                  normal =
                                    is_split ? at_temperature("gamma_N") : none;
        const std::vector<double> isotope =
          file.has("gamma_isotope") ? file.read("gamma_isotope", shape) : none;
        const std::vector<double> electron =
          file.has("gamma_elph") ? at_temperature("gamma_elph") : none;
        const double boundary_path = file.has("boundary_mfp") ?
                                       1e-6 * file.read("boundary_mfp", {})[0] :
                                       infinity;
        const double n_points =
          std::accumulate(weights.begin(), weights.end(), 0.);
        const std::vector<double> wave_numbers = estimate_wave_numbers(
          dimension == 2 ? volume / cell_height : volume, dimension);

        FirstPrinciplesData data;
        data.cell_height = cell_height;
        if (file.has("gv_by_gv"))
          data.velocity_products = read_velocity_products();
        const std::vector<double> speeds = read_speeds(data.velocity_products);
        for (std::size_t i = 0; i < frequencies.size(); ++i)
          {
            const std::size_t q     = i / shape[1];
            const double      omega = 2 * pi * terahertz * frequencies[i],
                         per_gamma  = 4 * pi * terahertz;
            data.modes.push_back(
              {capacities[i] * electronvolt * weights[q] / (n_points * volume),
               speeds[i],
               wave_numbers[q] / omega,
               per_gamma * (resistive[i] + isotope[i] + electron[i]) +
                 speeds[i] / boundary_path,
               per_gamma * normal[i],
               omega});
            // A mode that nothing but the sample's nominal size scatters was
            // not computed.
            if (resistive[i] + normal[i] + isotope[i] + electron[i] == 0 &&
                boundary_path >= 1)
              data.modes.back().resistive_rate = 0;
          }
        if (file.has("kappa"))
          std::copy_n(
            file.read_slice("kappa", {n_temperatures, 6}, index).begin(),
            6,
            data.kappa.emplace().begin());
        return data;
      }

    private:
      std::vector<double>
      at_temperature(const std::string &name) const
      {
        return file.read_slice(
          name, {n_temperatures, shape[0], shape[1]}, index);
      }

      /** The file sums these over each star; the velocities alone lack the
       * images. */
      std::vector<SymmetricTensor>
      read_velocity_products() const
      {
        const std::vector<double> sums =
          file.read("gv_by_gv", {shape[0], shape[1], 6});
        std::vector<SymmetricTensor> products(frequencies.size());
        for (std::size_t i = 0; i < sums.size(); ++i)
          products[i / 6][i % 6] = std::pow(terahertz * angstrom, 2) * sums[i] /
                                   weights[i / 6 / shape[1]];
        return products;
      }

      std::vector<double>
      read_speeds(const std::vector<SymmetricTensor> &products) const
      {
        const std::vector<double> v =
          products.empty() ?
            file.read("group_velocity", {shape[0], shape[1], 3}) :
            std::vector<double>();
        std::vector<double> speeds(frequencies.size());
        for (std::size_t i = 0; i < speeds.size(); ++i)
          speeds[i] =
            products.empty() ?
              terahertz * angstrom *
                std::hypot(v[3 * i], v[3 * i + 1], v[3 * i + 2]) :
              std::sqrt(products[i][0] + products[i][1] + products[i][2]);
        return speeds;
      }

      /**
       * The file has no lattice, hence no |k|. An isotropic crystal has a round
       * zone in which the acoustic frequencies rise outwards, so fill such a
       * zone with the points in that order.
       */
      std::vector<double>
      estimate_wave_numbers(const double       cell_measure,
                            const unsigned int dimension) const
      {
        std::vector<std::pair<double, std::size_t>> order;
        for (std::size_t q = 0; q < shape[0]; ++q)
          {
            const double acoustic = std::accumulate(
              &frequencies[q * shape[1]],
              &frequencies[q * shape[1]] + std::min<std::size_t>(3, shape[1]),
              0.);
            order.emplace_back(std::isnan(acoustic) ? infinity : acoustic, q);
          }
        std::sort(order.begin(), order.end());

        const double per_point =
          (dimension == 2 ? 4 * pi : 6 * pi * pi) /
          (cell_measure * std::accumulate(weights.begin(), weights.end(), 0.));
        std::vector<double> wave_numbers(shape[0]);
        double              filled = 0;
        for (const auto &[acoustic, q] : order)
          {
            wave_numbers[q] =
              std::pow(per_point * (filled + weights[q] / 2), 1. / dimension);
            filled += weights[q];
          }
        return wave_numbers;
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
      prm.declare("Material/Cell height",
                  "",
                  Pattern::length().or_empty(),
                  "For a sheet from phono3py, whose file does not tell: the "
                  "height of the crystal's cell, vacuum included.");
    }

    void
    create(const Parameters &prm, Material &material, Log &log)
    {
      if (material.dimension == 2 && prm.text("Material/Cell height").empty())
        throw InputError(
          "Material/Cell height",
          "phono3py's values are per volume of a cell that includes the vacuum "
          "around the sheet, and its file does not give that cell. Set its "
          "height here, and the sheet's own in Material/Thickness.");

      const std::filesystem::path path = prm.input_path("Material/File");
      FirstPrinciplesData         data;
      try
        {
          data = KappaFile(path, material.reference_temperature)
                   .read(material.dimension,
                         material.dimension == 2 ?
                           prm.length("Material/Cell height") :
                           0);
        }
      catch (const InputError &error)
        {
          if (!error.entry.empty())
            throw;
          throw InputError(
            "Material/File",
            path.lexically_normal().string() + ": " + error.what() +
              " It should be a kappa-*.hdf5 that phono3py wrote.");
        }
      fill_material(data, prm, material, log);
    }

    const bool registered =
      material_models().add("phono3py", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS::detail
