#pragma once

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/material/material.h>

#include "materials/readers/symmetry.h"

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
     * Heat capacities are per volume of the crystal's cell. Some rows may be unusable. The slownesses are not set.
     */
    std::vector<Mode> modes;

    /** The program's own conductivity, if it says. */
    std::optional<SymmetricTensor> kappa;

    /** For each mode, the tensor v v; empty if unknown. */
    std::vector<SymmetricTensor> velocity_products;

    /** Whether those are means over the symmetric images of each mode. */
    bool products_include_images = false;

    /** Whether the rates are others than those that gave the program's conductivity. */
    bool has_other_rates = false;

    /** For each mode, if the program wrote them: its velocity, and its place among the mesh's points. */
    std::vector<Vector3>      velocities;
    std::vector<unsigned int> points;

    WaveVectorMesh          mesh;
    std::optional<UnitCell> cell;

    /** What to add if the data does not fix the symmetry, as a sentence. */
    std::string symmetry_advice;
  };

  /**
   * Add any grain boundaries, drop the unusable rows, unfold the wave vectors or average over directions, merge into bands, and say so. Material/Dimension is checked against the data.
   */
  void
  fill_material(FirstPrinciplesData data,
                const Parameters   &prm,
                Material           &material,
                Log                &log);

  /** What Material/Merging asks for, and the number of bands that goes with it. */
  std::pair<bool, unsigned int>
  read_merging(const Parameters &prm);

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
