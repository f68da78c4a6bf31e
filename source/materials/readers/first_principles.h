#pragma once

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/material/material.h>

#include "materials/readers/unit_cell.h"

#include <array>
#include <optional>

namespace PhononGSIS::detail
{
  /** xx, yy, zz, yz, xz, xy. */
  using SymmetricTensor = std::array<double, 6>;

  /** The tensor v v. */
  SymmetricTensor
  outer_square(const Vector3 &v);

  /** A crystal's phonons on a mesh of wave vectors, as a program wrote them. */
  struct FirstPrinciplesData
  {
    /**
     * Heat capacities are per volume of the crystal's cell. Some rows may be
     * unusable.
     */
    std::vector<Mode> modes;

    /** The program's own conductivity, if it says. */
    std::optional<SymmetricTensor> kappa;

    /** For each mode, the tensor v v; empty if unknown. */
    std::vector<SymmetricTensor> velocity_products;

    /** Whether those are means over the symmetric images of each mode. */
    bool products_include_images = false;

    /** The number of wave vectors along each reciprocal lattice vector. */
    std::optional<Vector3> mesh;

    std::optional<UnitCell> cell;
  };

  /**
   * Drop the unusable rows, average over directions, merge into bands, and say
   * so. Material/Dimension is checked against the data.
   */
  void
  fill_material(const FirstPrinciplesData &data,
                const Parameters          &prm,
                Material                  &material,
                Log                       &log);

  /**
   * The place of the reference temperature among those available, or an
   * InputError.
   */
  std::size_t
  find_temperature(const std::vector<double> &available, double wanted);

  /** Call @p read, and add the file and @p advice to its InputErrors. */
  template <typename Read>
  auto
  citing_file(const std::filesystem::path &file,
              const std::string           &advice,
              const Read                  &read,
              const std::string           &entry = "Material/File")
  {
    try
      {
        return read();
      }
    catch (const InputError &error)
      {
        if (!error.entry.empty())
          throw;
        throw InputError(entry,
                         file.lexically_normal().string() + ": " +
                           error.what() + advice);
      }
  }
} // namespace PhononGSIS::detail
