#pragma once

// The interface for deal.II programs. It is the only public header that needs
// deal.II's own; see doc/tutorials/hot_spot.

#include <phonon_gsis/phonon_gsis.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/tria.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace PhononGSIS
{
  /** A condition for each boundary id of a triangulation. */
  struct BoundaryConditions
  {
    struct Periodic
    {
      dealii::types::boundary_id from, to;

      /** The temperature at `from` minus that at `to`, in K. */
      double drop = 0;
    };

    std::map<dealii::types::boundary_id, BoundaryConditionPointer> walls;

    /**
     * The two sides must differ by a translation, and by at most one level of
     * refinement. Triangulation::add_periodicity sees to the latter.
     */
    std::vector<Periodic> periodic = {};
  };

  /** The rest of a problem. Each member means what it does in a Problem. */
  struct Options
  {
    ScalarFunction        heat_generation;
    std::optional<double> power;
    unsigned int          degree = 3;
    AngleSettings         angles;
    SolverSettings        solver;
    bool                  flux_by_branch     = false;
    bool                  fourier_comparison = false;

    /** Regions go by their material ids as text, as in "1". */
    std::vector<Problem::Region>    regions    = {};
    std::vector<Problem::Interface> interfaces = {};

    double substrate_conductance = 0;

    bool estimate_error = false;
  };

  /**
   * Results with their fields as deal.II objects, for DataOut, VectorTools and
   * KellyErrorEstimator. The fields hold until the triangulation is changed.
   */
  template <int dim>
  class Solution : public Results
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    /** Any results will do, such as those that a postprocessor is given. */
    explicit Solution(Results results);

    /**
     * Scalar and discontinuous: FE_DGQ, or its like on simplices. On a mesh of
     * triangles and quadrilaterals it has both. Coordinates are in metres.
     */
    const dealii::DoFHandler<dim> &
    dof_handler() const;

    /**
     * That of the synthetic system's traces: FE_FaceQ, or its like on
     * simplices.
     */
    const dealii::DoFHandler<dim> &
    trace_dof_handler() const;

    /** For each of the DoFHandler's elements. Cells are straight-edged. */
    const dealii::hp::MappingCollection<dim> &
    mappings() const;

    /**
     * One component of a field that Fields::names() lists, in SI units and with
     * its ghost values. Under MPI, all ranks must ask together.
     */
    Vector
    vector(const std::string &name, unsigned int component = 0) const;
  };

  /**
   * Solve on a triangulation whose coordinates are in metres, or throw an
   * InputError. Quadrilaterals and hexahedra may have hanging faces. Heat flows
   * are named by their boundary ids, as in `heat_flow.at("0")`.
   *
   * A parallel triangulation must come with its own @p communicator. A serial
   * one must be the same on all its ranks, which then share the directions. The
   * triangulation must outlive the solution.
   */
  template <int dim>
  Solution<dim>
  solve(const dealii::Triangulation<dim> &triangulation,
        const Material                   &material,
        const BoundaryConditions         &conditions,
        const Options                    &options,
        MPI_Comm                          communicator,
        Log                              &log);

  /** The same in silence. */
  template <int dim>
  Solution<dim>
  solve(const dealii::Triangulation<dim> &triangulation,
        const Material                   &material,
        const BoundaryConditions         &conditions,
        const Options                    &options      = {},
        MPI_Comm                          communicator = MPI_COMM_SELF)
  {
    Log silent;
    return solve(
      triangulation, material, conditions, options, communicator, silent);
  }
} // namespace PhononGSIS
