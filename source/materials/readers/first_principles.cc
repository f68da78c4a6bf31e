#include <phonon_gsis/base/errors.h>

#include "materials/bands.h"
#include "materials/bulk_tensors.h"
#include "materials/coefficients.h"
#include "materials/readers/first_principles.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    bool
    is_unusable(const Mode &m)
    {
      return !(
        std::isfinite(m.heat_capacity + m.velocity + m.rate() + m.slowness) &&
        m.frequency > 0 && m.heat_capacity >= 0 && m.resistive_rate >= 0 &&
        m.normal_rate >= 0 && m.rate() > 0);
    }

    /** The largest @p dimension principal values, in descending order. */
    std::vector<double>
    principal_values(const SymmetricTensor &kappa, const unsigned int dimension)
    {
      Tensor3 tensor;
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int j = 0; j < 3; ++j)
          tensor(i, j) = kappa[i == j ? i : 6 - i - j];
      const Vector3 values = detail::principal_values(tensor);
      return {values.components.begin(), values.components.begin() + dimension};
    }

    /** Returns whether it warned. */
    bool
    warn_of_anisotropy(const SymmetricTensor &kappa,
                       const unsigned int     dimension,
                       Log                   &log)
    {
      const std::vector<double> values = principal_values(kappa, dimension);
      const double              mean =
        std::accumulate(values.begin(), values.end(), 0.) / dimension;
      if (!(values.front() - values.back() > 0.05 * mean))
        return false;
      log.warn(concat(
        "the data is anisotropic: its principal conductivities range from ",
        rounded(values.back() / mean, 3),
        " to ",
        rounded(values.front() / mean, 3),
        " times their mean, but the model averages over directions. With "
        "phono3py or ShengBTE, Material/Anisotropy = full keeps them."));
      return true;
    }

    /** The sum of C v v tau. */
    SymmetricTensor
    conductivity_of_modes(const FirstPrinciplesData &data)
    {
      SymmetricTensor kappa{};
      for (std::size_t m = 0; m < data.velocity_products.size(); ++m)
        for (unsigned int i = 0; i < 6 && !is_unusable(data.modes[m]); ++i)
          kappa[i] += data.modes[m].heat_capacity *
                      data.velocity_products[m][i] / data.modes[m].rate();
      return kappa;
    }

    /** The tensors of the whole crystal that the data states or implies. */
    std::vector<SymmetricTensor>
    known_tensors(const FirstPrinciplesData &data)
    {
      std::vector<SymmetricTensor> tensors;
      for (const SymmetricTensor &kappa :
           {data.kappa.value_or(SymmetricTensor{}),
            data.products_include_images ? conductivity_of_modes(data) :
                                           SymmetricTensor{}})
        if (std::isfinite(std::accumulate(kappa.begin(), kappa.end(), 0.)) &&
            kappa[0] + kappa[1] + kappa[2] > 0)
          tensors.push_back(kappa);
      return tensors;
    }

    /**
     * A sheet conducts nothing across itself, and has one wave vector that way.
     * Graphite conducts a few thousandths across its layers, and so may a sheet
     * whose images in the periodic cell still touch; then the mesh decides.
     */
    bool
    is_sheet(const FirstPrinciplesData &data)
    {
      const auto least_share = [](const SymmetricTensor &kappa) {
        const std::vector<double> values = principal_values(kappa, 3);
        return values.back() / values.front();
      };
      const std::vector<SymmetricTensor> tensors = known_tensors(data);
      const double                       share =
        least_share(tensors.empty() ? conductivity_of_modes(data) : tensors[0]);

      // The irreducible points of a solid may all have velocities in one plane.
      if (share > 1e-2 || (share < 1e-4 && !tensors.empty()) ||
          !data.mesh.divisions)
        return share < 1e-4;
      const std::array<double, 3> &divisions = data.mesh.divisions->components;
      return std::count(divisions.begin(), divisions.end(), 1) == 1;
    }

    void
    check_dimension(const FirstPrinciplesData &data,
                    const Material            &material,
                    Log                       &log)
    {
      const unsigned int dimension = material.dimension;
      if (dimension == 2 && !is_sheet(data))
        throw InputError(
          "Material/Dimension",
          "this data is of no sheet: its phonons move in all three directions. "
          "Set Material/Dimension = 3, and give a film its thickness in the "
          "mesh.");
      if (material.crystal && dimension == 3 && is_sheet(data))
        throw InputError("Material/Dimension",
                         "this data is of a sheet, which conducts nothing "
                         "across itself. Set Material/Dimension = 2.");
      if (material.crystal)
        return;
      if (dimension == 3 && is_sheet(data))
        log.warn(
          "the data is of a sheet, but is taken for a solid: it is so "
          "anisotropic that "
          "the mean over three directions has 2/3 of its conductivity, and "
          "that is per volume "
          "of a cell that is mostly vacuum. Set Material/Dimension = 2.");
      else if (const std::vector<SymmetricTensor> tensors = known_tensors(data);
               tensors.empty())
        log.warn("the data has no conductivity tensor, so it was not checked "
                 "for anisotropy. The model averages over directions.");
      else if (!warn_of_anisotropy(tensors.front(), dimension, log))
        warn_of_anisotropy(tensors.back(), dimension, log);
    }

    /** The height of a sheet's cell, vacuum included. */
    double
    cell_height(const FirstPrinciplesData &data, const Parameters &prm)
    {
      if (!prm.text("Material/Cell height").empty())
        return prm.length("Material/Cell height");
      if (!data.cell)
        throw InputError(
          "Material/Cell height",
          "the values are per volume of a cell that includes the vacuum "
          "around the sheet, and the file does not give that cell. Set its "
          "height here, and the sheet's own in Material/Thickness.");

      // The direction across the sheet has the fewest wave vectors, and of
      // those that have as few, the greatest height.
      std::array<std::pair<double, double>, 3> sides;
      for (unsigned int i = 0; i < 3; ++i)
        sides[i] = {data.mesh.divisions ? -(*data.mesh.divisions)[i] : 0,
                    data.cell->height(i)};
      return std::max_element(sides.begin(), sides.end())->second;
    }

    /** A row that lacks only a valid rate stays as heat capacity at rest. */
    std::optional<Mode>
    usable(const Mode &row)
    {
      const Mode mode = is_unusable(row) ?
                          Mode{row.heat_capacity, 0, 0, 1, 0, row.frequency} :
                          row;
      return !is_unusable(mode) && mode.heat_capacity > 0 ?
               std::optional(mode) :
               std::nullopt;
    }

    std::vector<Mode>
    usable_modes(const std::vector<Mode> &rows)
    {
      std::vector<Mode> modes;
      for (const Mode &row : rows)
        if (const std::optional<Mode> mode = usable(row))
          modes.push_back(*mode);
      if (const double kappa = CombinedCoefficients(Material{modes}).kappa;
          !(kappa > 0 && std::isfinite(kappa)))
        throw InputError("Material/File",
                         concat("none of the ",
                                rows.size(),
                                " modes is usable and carries heat. Check that "
                                "the calculation finished."));
      return modes;
    }

    /** For each irreducible point. */
    std::vector<std::vector<Vector3>>
    wave_vectors(const FirstPrinciplesData &data)
    {
      std::vector<std::vector<Vector3>> all;
      for (const Vector3 &point : data.mesh.points)
        if (norm(point) < 1e3)
          all.push_back(data.cell.value().in_first_zone(point));
        else
          throw InputError(
            "Material/File",
            "the data's list of wave vectors holds no wave vectors.");
      return all;
    }

    /** Give the modes with normal scattering their slownesses. |k| and v.k are the same for all images of a mode. */
    std::vector<Mode>
    averaged_over_directions(const FirstPrinciplesData &data)
    {
      std::vector<Mode> modes = data.modes;
      if (std::none_of(modes.begin(), modes.end(), [](const Mode &m) {
            return m.normal_rate > 0;
          }))
        return modes;
      const std::vector<std::vector<Vector3>> images = wave_vectors(data);
      for (std::size_t i = 0; i < modes.size(); ++i)
        if (Mode &mode = modes[i]; mode.frequency > 0)
          {
            const std::vector<Vector3> &k = images[data.points[i]];
            const Vector3               mean =
              1. / k.size() * std::accumulate(k.begin(), k.end(), Vector3());
            mode.slowness = norm(k[0]) / mode.frequency;
            if (const double size = mode.velocity * norm(k[0]); size > 0)
              mode = aligned_with_velocity(
                mode, dot(data.velocities[i], mean) / size);
          }
      return modes;
    }

    /** Add a phonon to the images of one mode, which start at @p first; or its heat capacity to its like. */
    void
    add_image(const Phonon        &image,
              const std::size_t    first,
              std::vector<Phonon> &phonons)
    {
      const auto is_near = [](const Vector3 &a, const Vector3 &b) {
        return dot(a - b, a - b) <= 1e-18 * dot(a, a);
      };
      for (std::size_t i = first; i < phonons.size(); ++i)
        for (const double sign : {1., -1.})
          if (is_near(sign * image.slowness, phonons[i].slowness) &&
              is_near(sign * image.velocity, phonons[i].velocity))
            {
              phonons[i].heat_capacity += image.heat_capacity;
              return;
            }
      phonons.push_back(image);
    }

    /** Each mode shares its heat capacity among its rotations, and among its wave vectors on the zone's surface. */
    std::vector<Phonon>
    unfolded(const FirstPrinciplesData &data)
    {
      const std::vector<Tensor3> rotations =
        data.cell && !data.velocities.empty() ?
          find_rotations(*data.cell, data.mesh) :
          std::vector<Tensor3>();
      if (rotations.empty())
        throw InputError("Material/Anisotropy",
                         "the files do not fix the crystal's symmetry, which "
                         "is needed to unfold the irreducible wave vectors. " +
                           data.symmetry_advice);

      const std::vector<std::vector<Vector3>> images = wave_vectors(data);
      std::vector<Phonon>                     phonons;
      for (std::size_t i = 0; i < data.modes.size(); ++i)
        if (const std::optional<Mode> mode = usable(data.modes[i]))
          {
            const std::size_t           first = phonons.size();
            const std::vector<Vector3> &zone  = images[data.points[i]];
            for (const Vector3 &k : zone)
              for (const Tensor3 &rotation : rotations)
                add_image(
                  {mode->heat_capacity / double(zone.size() * rotations.size()),
                   mode->velocity > 0 ? rotation * data.velocities[i] :
                                        Vector3(),
                   1 / mode->frequency * (rotation * k),
                   mode->resistive_rate,
                   mode->normal_rate,
                   mode->frequency},
                  first,
                  phonons);
          }
      return phonons;
    }

    void
    compare_with_stated(const FirstPrinciplesData &data,
                        const Material            &material,
                        Log                       &log)
    {
      if (!data.kappa || data.has_other_rates)
        return;
      const double ratio =
        BulkTensors(material).kappa.trace() /
        ((*data.kappa)[0] + (*data.kappa)[1] + (*data.kappa)[2]);
      if (std::abs(ratio - 1) > 0.02)
        log.warn(
          concat("by free flights, the modes give ",
                 rounded(ratio, 3),
                 " times the conductivity that the data itself states."));
    }

    bool
    merges_by_frequency(const Parameters &prm)
    {
      if (const std::string choice = prm.text("Material/Merging");
          choice != "auto")
        return choice == "frequency";

      std::vector<std::string> entries = prm.entries_in("Interfaces");
      entries.emplace_back("Boundaries/Rough");
      return !prm.section_names("Region").empty() ||
             std::any_of(
               entries.begin(), entries.end(), [&](const std::string &entry) {
                 return !prm.is_default(entry);
               });
    }
  } // namespace

  SymmetricTensor
  outer_square(const Vector3 &v)
  {
    return {{v[0] * v[0],
             v[1] * v[1],
             v[2] * v[2],
             v[1] * v[2],
             v[0] * v[2],
             v[0] * v[1]}};
  }

  std::pair<bool, unsigned int>
  read_merging(const Parameters &prm)
  {
    const bool by_frequency = merges_by_frequency(prm);
    return {by_frequency,
            (by_frequency ? 3 : 1) * prm.integer("Material/Bands")};
  }

  void
  fill_material(FirstPrinciplesData data,
                const Parameters   &prm,
                Material           &material,
                Log                &log)
  {
    if (!prm.text("Material/Grain size").empty())
      {
        // A row without a rate was not computed, and stays unusable.
        const double size = prm.length("Material/Grain size");
        for (Mode &mode : data.modes)
          mode.resistive_rate += mode.rate() > 0 ? mode.velocity / size : 0;
        data.has_other_rates = true;
      }

    const std::vector<Mode> averaged =
      usable_modes(averaged_over_directions(data));
    const auto [by_frequency, n_bands] = read_merging(prm);
    if (prm.text("Material/Anisotropy") == "full")
      {
        Material crystal = make_material(unfolded(data), n_bands, by_frequency);
        material.modes   = std::move(crystal.modes);
        material.crystal = crystal.crystal;
      }
    else
      material.modes = by_frequency ? merge_by_frequency(averaged, n_bands) :
                                      merge_into_bands(averaged, n_bands);
    log.print(
      concat("Note: read ",
             data.modes.size(),
             " modes, dropped ",
             std::count_if(data.modes.begin(), data.modes.end(), is_unusable),
             " unusable rows (frequency or rate not positive, or not a number) "
             "from the transport, and merged the rest into ",
             material.modes.size(),
             material.crystal ? " bands in each direction." : " bands."));
    check_dimension(data, material, log);
    compare_with_stated(data, material, log);

    // A sheet's data is per volume of a cell that is mostly vacuum.
    if (material.dimension == 3)
      return;
    const double height = cell_height(data, prm);
    for (Mode &mode : material.modes)
      mode.heat_capacity *= height / material.thickness;
    log.print(
      "Note: the sheet's values are rescaled from its cell's height of " +
      length_text(height) + " to its Thickness of " +
      length_text(material.thickness) + '.');
  }

  std::size_t
  find_temperature(const std::vector<double> &available, const double wanted)
  {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < available.size(); ++i)
      {
        if (std::abs(available[i] - wanted) < 1e-6 * wanted)
          return i;
        names.push_back(rounded(available[i]));
      }
    throw InputError("Material/Reference temperature",
                     concat("the data has nothing for ",
                            wanted,
                            " K. Choose one of the temperatures available: ",
                            join(names),
                            " K."));
  }
} // namespace PhononGSIS::detail
