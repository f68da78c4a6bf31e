#pragma once

#include <phonon_gsis/angle/directions.h>
#include <phonon_gsis/material/material.h>

#include "support/tensor.h"

namespace PhononGSIS::detail
{
  /**
   * A crystal on discrete directions, in the mesh's frame: for each direction of the group velocity,
   * a table of the bands. It has the crystal's heat capacity and BulkTensors.
   *
   * The directions are a usual set that is fixed to the crystal, and stretched as the crystal's
   * conductivity is. A layered crystal thus has most of them near its planes.
   */
  struct CrystalTable
  {
    /** What flies in one direction. */
    struct Row
    {
      /** Heat capacities are over the direction's weight, and a slowness is the length of a. */
      std::vector<Mode> modes;

      /** By mode: the unit vector along a, which need not be the direction. */
      std::vector<Vector3> drift_axes;

      /** By mode: the mean of a a^T over the merged phonons, over the band's slowness squared. */
      std::vector<Tensor3> wave_spreads;
    };

    /** Throws an InputError for a crystal that cannot fill a mesh of this dimension. */
    CrystalTable(const Material        &material,
                 std::vector<Direction> usual_directions,
                 unsigned int           mesh_dimension);

    /** The usual set, and the map that turns each of its members into a direction. */
    std::vector<Direction> unstretched;
    Tensor3                stretch;

    std::vector<Direction> directions;
    std::vector<Row>       rows;
  };
} // namespace PhononGSIS::detail
