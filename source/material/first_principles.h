#pragma once

#include <phonon_gsis/material/material.h>

#include <array>
#include <optional>

namespace PhononGSIS::detail
{
  /** xx, yy, zz, yz, xz, xy. */
  using SymmetricTensor = std::array<double, 6>;

  /** A crystal's phonons on a mesh of wave vectors, as its program wrote them.
   */
  struct FirstPrinciplesData
  {
    /** Heat capacities are per volume of the crystal's cell. Some rows may be
     * unusable. */
    std::vector<Mode> modes;

    /** The program's own conductivity, if it says. */
    std::optional<SymmetricTensor> kappa;

    /** For each mode, v v averaged over its symmetric images; empty if unknown.
     */
    std::vector<SymmetricTensor> velocity_products;

    /** For a sheet: the height of the cell, vacuum included. */
    double cell_height = 0;
  };

  /** Drop the unusable rows, average over directions, merge into bands, and say
   * so. */
  void
  fill_material(const FirstPrinciplesData &data,
                const Parameters          &prm,
                Material                  &material,
                Log                       &log);

  /** The place of the reference temperature among those available, or an
   * InputError. */
  std::size_t
  find_temperature(const std::vector<double> &available, double wanted);
} // namespace PhononGSIS::detail
