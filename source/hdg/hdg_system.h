#pragma once

#include <phonon_gsis/synthetic/settings.h>

#include "hdg/trace_solvers/trace_solver.h"

namespace PhononGSIS::detail
{
  /** Values in the cells and on the faces: the sources, or the solution. */
  struct HdgFields
  {
    HdgFields(const Grid &grid, const unsigned int n_components)
      : cells(n_components * grid.n_dofs)
      , faces(grid.faces.size() + 2 * grid.diffuse_sides.size(),
              grid.n_face_points,
              n_components)
      , grid(grid)
    {}

    /** At point @p k: a side's own values at a diffuse interface, and else the face's. */
    double *
    on_side(const unsigned int face,
            const unsigned int side,
            const unsigned int k = 0) const
    {
      const Face &joint = grid.faces[face];
      return faces(joint.is_diffuse ?
                     grid.faces.size() + 2 * joint.diffuse_side[side] :
                     face,
                   k);
    }

    /** Of a solution, at a diffuse interface: a side's numerical flux plus its source. */
    double *
    crossing(const unsigned int face,
             const unsigned int side,
             const unsigned int k = 0) const
    {
      return on_side(face, side, k) + faces.row_size();
    }

    /** One field after another for the components. */
    std::vector<double> cells;

    /** By face, point and component; and then two rows for each diffuse side. */
    FaceArray faces;

    /**
     * Of a solution: the first component's numerical flux out through each
     * of Grid::accounted; for one part after the other.
     */
    std::vector<double> outflows;

    const Grid &grid;
  };

  /**
   * The hybridizable DG discretization of a conservation law, after step-51.
   * The cells' unknowns are condensed out, and the system for the traces is
   * prepared once.
   */
  class HdgSystem
  {
  public:
    /**
 * There are @p laws for the regions, and a cell among the @p anchors for each
 * part where the first component is free up to a constant.
 */
    HdgSystem(const Grid                         &grid,
              const std::vector<ConservationLaw> &laws,
              const std::vector<unsigned int>    &anchors = {},
              TraceSolver                         method = TraceSolver::direct);

    /**
     * Turns the sources in each of @p all into the solution and its traces. On
     * a face that is no wall, the source g makes the two numerical fluxes add
     * up to -g. With @p with_drops, the first component drops across periodic
     * faces. Only multigrid makes use of a lower @p accuracy.
     */
    TraceSystemSolver::Effort
    solve_all(std::vector<HdgFields> &all,
              bool                    with_drops = false,
              double                  accuracy   = 1e-11) const;

  private:
    /** A wall's law as matrices on its trace unknowns. */
    struct Wall
    {
      Matrix flux_factor;
      Matrix source_to_rhs;
    };

    TraceMatrix
    assemble(const std::vector<ConservationLaw> &laws,
             const std::vector<unsigned int>    &anchors);
    void
    apply_wall_law(const ConservationLaw          &law,
                   unsigned int                    face,
                   std::map<unsigned int, Matrix> &row);
    std::vector<double>
    drops_seen_by(unsigned int cell) const;
    void
    add_face_source(unsigned int face, const double *source, double *rhs) const;

    /**
     * Solve a batch with zero traces, and note the flux that this leaves over
     * on each side of its faces.
     */
    void
    condense(const std::vector<unsigned int> &batch,
             bool                             with_drops,
             HdgFields                       &fields,
             double                          *fluxes) const;

    /** Add a batch's response to the traces. */
    void
    expand(const std::vector<unsigned int> &batch,
           const double                    *traces,
           HdgFields                       &fields) const;

    /** Add the values of one face's @p coefficients at its points. */
    void
    add_at_points(const double *coefficients, double *values) const;

    /** Add a batch's solution @p w, with a row for each cell, to the fields. */
    void
    add_solution(const std::vector<unsigned int> &batch,
                 Matrix                          &w,
                 HdgFields                       &fields) const;

    /** HdgFields::outflows, from the @p fluxes that condense() left over. */
    std::vector<double>
    outflows(const double              *fluxes,
             const double              *traces,
             const HdgFields           &fields,
             const std::vector<double> &emitted) const;

    /**
 * Add the sources of the diffuse sides to those of their faces. Returns their
     * integrals, by side and component.
 */
    std::vector<double>
    gather_side_sources(HdgFields &fields) const;

    const Grid        &grid;
    const unsigned int n_components, n_parts;
    const unsigned int n_trace;
    const unsigned int block_size;

    const LocalProblems local;

    std::map<unsigned int, Wall>       walls;
    std::unique_ptr<TraceSystemSolver> solver;
  };
} // namespace PhononGSIS::detail
