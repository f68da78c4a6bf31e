#include <phonon_gsis/base/errors.h>

#include "materials/bands.h"
#include "materials/coefficients.h"
#include "materials/readers/first_principles.h"
#include "support/matrix.h"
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
      Matrix tensor(3, 3);
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int j = 0; j < 3; ++j)
          tensor(i, j) = kappa[i == j ? i : 6 - i - j];
      std::vector<double> values;
      for (const std::complex<double> &value : eigenvalues(tensor))
        values.push_back(value.real());
      std::sort(values.rbegin(), values.rend());
      values.resize(dimension);
      return values;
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
        " times their mean, but the model averages over directions."));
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
      if (share > 1e-2 || (share < 1e-4 && !tensors.empty()) || !data.mesh)
        return share < 1e-4;
      return std::count(data.mesh->components.begin(),
                        data.mesh->components.end(),
                        1) == 1;
    }

    void
    check_dimension(const FirstPrinciplesData &data,
                    const unsigned int         dimension,
                    Log                       &log)
    {
      if (dimension == 2 && !is_sheet(data))
        throw InputError(
          "Material/Dimension",
          "this data is of no sheet: its phonons move in all three directions. "
          "Set Material/Dimension = 3, and give a film its thickness in the "
          "mesh.");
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
        sides[i] = {data.mesh ? -(*data.mesh)[i] : 0, data.cell->height(i)};
      return std::max_element(sides.begin(), sides.end())->second;
    }

    /**
     * The usable modes. One that lacks only a valid rate stays as heat capacity
     * at rest.
     */
    std::vector<Mode>
    usable_modes(const std::vector<Mode> &rows)
    {
      std::vector<Mode> modes;
      for (const Mode &row : rows)
        if (const Mode mode =
              is_unusable(row) ?
                Mode{row.heat_capacity, 0, 0, 1, 0, row.frequency} :
                row;
            !is_unusable(mode) && mode.heat_capacity > 0)
          modes.push_back(mode);
      if (const double kappa = CombinedCoefficients(Material{modes}).kappa;
          !(kappa > 0 && std::isfinite(kappa)))
        throw InputError("Material/File",
                         concat("none of the ",
                                rows.size(),
                                " modes is usable and carries heat. Check that "
                                "the calculation finished."));
      return modes;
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

  void
  fill_material(const FirstPrinciplesData &data,
                const Parameters          &prm,
                Material                  &material,
                Log                       &log)
  {
    const std::vector<Mode> usable = usable_modes(data.modes);
    const unsigned int      count  = prm.integer("Material/Bands");
    material.modes                 = merges_by_frequency(prm) ?
                                       merge_by_frequency(usable, 3 * count) :
                                       merge_into_bands(usable, count);
    log.print(
      concat("Note: read ",
             data.modes.size(),
             " modes, dropped ",
             std::count_if(data.modes.begin(), data.modes.end(), is_unusable),
             " unusable rows (frequency or rate not positive, or not a number) "
             "from the transport, and merged the rest into ",
             material.modes.size(),
             " bands."));

    check_dimension(data, material.dimension, log);
    if (data.kappa)
      if (const double ratio =
            CombinedCoefficients(material).kappa * material.dimension /
            ((*data.kappa)[0] + (*data.kappa)[1] + (*data.kappa)[2]);
          std::abs(ratio - 1) > 0.02)
        log.warn(
          concat("by free flights, the modes give ",
                 rounded(ratio, 3),
                 " times the conductivity that the data itself states."));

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
