#pragma once

#include <phonon_gsis/driver/problem.h>

#include "mesh/outline.h"

namespace PhononGSIS::detail
{
  /** How large a problem is, worked out from counts before anything is
   * allocated. */
  class ProblemSize
  {
  public:
    ProblemSize(const Problem &problem, const MeshOutline &outline);

    /** For a box that is not made yet; the problem's own mesh is ignored. */
    ProblemSize(const Problem &problem, const Box &box);

    double
    unknowns() const
    {
      return n_dofs * n_directions * n_modes;
    }

    /** The direction groups; the ranks within one are its subdomains. */
    unsigned int
    n_groups() const;

    /** direct or multigrid. */
    TraceSolver
    trace_solver() const;

    /** How many factorizations of a scalar system fit besides, up to a few. */
    unsigned int
    spare_systems() const;

    /** The most sweeps that GMRES makes before it restarts. */
    unsigned int
    krylov_vectors() const;

    /** The expected peak, in bytes for each rank above an idle process. */
    double
    memory() const;

    /** Throw an InputError that says what to reduce if that is too much. */
    void
    require_memory() const;

    double n_cells      = 0;
    double n_dofs       = 0;
    double n_directions = 0;
    double n_modes      = 0;

  private:
    void
    count_phase_space();
    double
    state_size() const;
    unsigned int
    krylov_vectors(TraceSolver method) const;
    double
    face_points() const;
    double
    kinetic_memory(TraceSolver method) const;
    double
    synthetic_memory(TraceSolver method, double components) const;
    double
    memory(TraceSolver method) const;

    const Problem &problem;
    unsigned int   dimension;

    /** The bytes that every rank can have. */
    double available = 0;

    /** Faces counted once for each of their cells. */
    double n_cell_faces = 0;

    /** Cells whose matrices differ. */
    double n_shapes = 0;

    /** Faces on the boundary: all, and those that lag each direction. */
    double n_boundary_faces    = 0;
    double n_directional_faces = 0;
  };
} // namespace PhononGSIS::detail
