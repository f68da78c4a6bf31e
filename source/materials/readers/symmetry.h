#pragma once

#include "materials/readers/unit_cell.h"
#include "support/tensor.h"

#include <optional>

namespace PhononGSIS::detail
{
  /** The irreducible wave vectors of a mesh, and what the files say of their symmetry. */
  struct WaveVectorMesh
  {
    /** In units of the reciprocal lattice vectors, and the number of points that each stands for. */
    std::vector<Vector3> points;
    std::vector<double>  weights;

    /** If it is known: each point of the whole mesh, and the irreducible one that stands for it. */
    std::vector<std::pair<Vector3, unsigned int>> whole;

    /** The number of wave vectors along each reciprocal lattice vector. */
    std::optional<Vector3> divisions;
  };

  /**
   * The rotations that unfold the irreducible points, in Cartesian axes. Reversing time turns k into
   * -k, so of each pair R and -R only the proper one is listed. There are none if
   * neither the mesh nor the cell's atoms fix them, and an InputError if they contradict the weights.
   */
  std::vector<Tensor3>
  find_rotations(const UnitCell &cell, const WaveVectorMesh &mesh);
} // namespace PhononGSIS::detail
