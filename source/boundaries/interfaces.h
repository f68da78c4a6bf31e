#pragma once

#include "boundaries/interface_table.h"
#include "transport/face_coupling.h"

#include <map>

namespace PhononGSIS::detail
{
  /**
   * The coupling of the diffuse interfaces, with one lagged inflow for each of
   * Grid::diffuse_sides. If o is the mean, weighted by flux, of what arrives
   * from one side in a bin of frequency, and o' that from the other, the first
   * gets back
   *
   *   e = o + t (o' - o) / G,
   *
   * where G is its ballistic conductance in the bin, and t the part that
   * passes. Each mode emits the mean of e over its range, alike into all
   * directions.
   */
  class Interfaces : public FaceCoupling
  {
  public:
    /** Checks the transparent interfaces too, though they are lagged faces. */
    Interfaces(const PhaseSpace                      &phase_space,
               const std::vector<Problem::Interface> &conditions,
               double                                 flux_unit,
               Log                                   &log);

    void
    impose(const FaceTemperatures &theta,
           ConstFaceValues         lagged,
           FaceValues              face_fluxes) const override;

    void
    residual(const FaceTemperatures &theta,
             ConstFaceValues         lagged,
             ConstFaceValues         face_fluxes,
             FaceValues              residual) const override;

    void
    add_heat_flows(const FaceTemperatures &theta,
                   ConstFaceValues         face_fluxes,
                   std::vector<double>    &flows) const override;

    void
    reflect(ConstFaceValues face_fluxes, FaceValues lagged) const override;

    /** With the discrete directions at this face. */
    const InterfaceTable &
    table_at(const unsigned int face) const
    {
      const Face &joint = grid.faces[face];
      return *table_of_side[std::min(joint.diffuse_side[0],
                                     joint.diffuse_side[1])];
    }

    /** What Fourier's law finds at a face. With a crystal, that depends on how the face lies. */
    double
    resistance_at(unsigned int face) const;

    /**
 * By interface: its table and resistance with continuous directions, or for a crystal in the mean over
 * the faces. A transparent one has no table.
 */
    std::vector<std::optional<InterfaceTable>> nominal;
    std::vector<double>                        resistances;

  private:
    /** By mode: the mean over an @p interface of the ballistic conductance of one @p end. */
    std::vector<double>
    mean_conductances(unsigned int interface, unsigned int end) const;

    /** The directions that enter a side, if @p sign is 1, or leave it, if that is -1. */
    std::vector<unsigned int>
    directions_at(const Grid::FaceSide &side, int sign) const;

    /**
     * The mean g of each mode that arrives: two rows for each side, its own and
     * that of the other side, whichever rank has it.
     */
    FaceArray
    mean_outflows(ConstFaceValues face_fluxes) const;

    /** What each side gets back, relative to its own @p theta if there is one. */
    void
    emit(const FaceTemperatures *theta,
         ConstFaceValues         outflows,
         FaceValues              emitted) const;

    const PhaseSpace phase_space;
    const Grid      &grid;

    /** By interface, and the sums of the two ends' conductances. */
    std::map<std::array<double, 3>, InterfaceTable> tables;
    std::vector<const InterfaceTable *>             table_of_side;
  };
} // namespace PhononGSIS::detail
