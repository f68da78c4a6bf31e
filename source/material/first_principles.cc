#include <phonon_gsis/base/errors.h>

#include "base/matrix.h"
#include "base/text.h"
#include "base/units.h"
#include "material/bands.h"
#include "material/coefficients.h"
#include "material/first_principles.h"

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
      for (const std::complex<double> &value : tensor.eigenvalues())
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
        " times their mean, but the model averages over directions.",
        dimension == 3 && values.back() < 1e-3 * mean ?
          " For a sheet, set Material/Dimension = 2." :
          ""));
      return true;
    }

    void
    check_tensors(const FirstPrinciplesData &data,
                  const unsigned int         dimension,
                  Log                       &log)
    {
      SymmetricTensor of_modes{};
      for (std::size_t m = 0; m < data.velocity_products.size(); ++m)
        for (unsigned int i = 0; i < 6 && !is_unusable(data.modes[m]); ++i)
          of_modes[i] += data.modes[m].heat_capacity *
                         data.velocity_products[m][i] / data.modes[m].rate();

      for (const SymmetricTensor &kappa :
           {data.kappa.value_or(SymmetricTensor{}), of_modes})
        if (std::isfinite(std::accumulate(kappa.begin(), kappa.end(), 0.)) &&
            warn_of_anisotropy(kappa, dimension, log))
          return;
      if (!data.kappa && data.velocity_products.empty())
        log.warn("the data has no conductivity tensor, so it was not checked "
                 "for anisotropy. The model averages over directions.");
    }

    /** The usable modes. One that lacks only a valid rate stays as heat
     * capacity at rest. */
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
  } // namespace

  void
  fill_material(const FirstPrinciplesData &data,
                const Parameters          &prm,
                Material                  &material,
                Log                       &log)
  {
    material.modes =
      merge_into_bands(usable_modes(data.modes), prm.integer("Material/Bands"));
    log.print(
      concat("Note: read ",
             data.modes.size(),
             " modes, dropped ",
             std::count_if(data.modes.begin(), data.modes.end(), is_unusable),
             " unusable rows (frequency or rate not positive, or not a number) "
             "from the transport, and merged the rest into ",
             material.modes.size(),
             " bands."));

    check_tensors(data, material.dimension, log);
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
    for (Mode &mode : material.modes)
      mode.heat_capacity *= data.cell_height / material.thickness;
    log.print(
      "Note: the sheet's values are rescaled from its cell's height of " +
      length_text(data.cell_height) + " to its Thickness of " +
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
