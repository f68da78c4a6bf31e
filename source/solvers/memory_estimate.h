#pragma once

#include <phonon_gsis/driver/problem.h>

#include "discretization/domain.h"

namespace PhononGSIS::detail
{
  /**
   * How large a problem is, worked out from counts before anything is
   * allocated. Sizes of memory are in bytes, for all subdomains of one
   * direction group.
   */
  class ProblemSize
  {
  public:
    ProblemSize(const Problem               &problem,
                const std::vector<Material> &materials,
                const MeshCounts            &mesh,
                const std::vector<Patch>    &patches);

    /** For a box that is not made yet; the problem's own mesh is ignored. */
    ProblemSize(const Problem &problem, const Box &box);

    double
    unknowns() const
    {
      return n_dofs * n_directions * n_modes;
    }

    /** Of one State. */
    double
    state_bytes() const;

    /** Of the mesh, its tables and the sweep. */
    double
    transport_bytes() const;

    /** Of an HDG system with so many components. */
    double
    hdg_bytes(TraceSolver method, double components) const;

    /** The modes are those of the material that has the most. */
    double n_cells, n_dofs, n_directions, n_modes = 0;

    /** Of the synthetic system. */
    double n_components = 1;

  private:
    MeshCounts mesh;

    /**
     * For each cell on average; and the points of a face, and its trace
     * unknowns.
     */
    double cell_faces, face_points, face_dofs;

    /** Sides on the boundary or an interface: all, and those that lag each direction. */
    double n_boundary_faces = 0, n_directional_faces = 0;
  };
} // namespace PhononGSIS::detail
