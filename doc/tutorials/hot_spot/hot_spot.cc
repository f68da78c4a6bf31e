// A hot spot, in the manner of deal.II's step-6: solve, estimate, refine,
// repeat.

#include <phonon_gsis/deal_ii.h>

#include <deal.II/base/convergence_table.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

#include <fstream>
#include <iostream>

namespace HotSpot
{
  using namespace dealii;
  using namespace PhononGSIS;

  // All lengths are in metres.
  constexpr double side = 2e-6, radius = 20e-9;

  /** What one cycle found. */
  struct Cycle
  {
    types::global_dof_index n_dofs;
    unsigned int            sweeps;

    /** T - T0 at the centre of the spot. */
    double rise;
  };

  template <int dim>
  class HotSpotProblem
  {
  public:
    HotSpotProblem(bool is_adaptive, unsigned int degree);

    std::vector<Cycle>
    run(unsigned int n_cycles);

  private:
    void
    refine_grid(const Solution<dim> &solution);

    void
    output_results(const Solution<dim> &solution) const;

    const bool         is_adaptive;
    Triangulation<dim> triangulation;
    Material           material;
    BoundaryConditions conditions;
    Options            options;
  };

  template <int dim>
  HotSpotProblem<dim>::HotSpotProblem(const bool         is_adaptive,
                                      const unsigned int degree)
    : is_adaptive(is_adaptive)
  {
    // The spot is at the origin. By symmetry we need a quarter of the sample,
    // with mirrors on the two sides that meet there. Those have the even
    // boundary ids.
    GridGenerator::hyper_cube(triangulation, 0, side, /*colorize=*/true);
    triangulation.refine_global(2);
    for (unsigned int d = 0; d < dim; ++d)
      {
        conditions.walls[2 * d]     = specular_wall();
        conditions.walls[2 * d + 1] = isothermal_wall(300);
      }

    // One kind of phonon, whose free path of 10 nm is half the spot's radius.
    material = make_material(Gray{1e6, 1000, 1e-11});

    // A Gaussian, scaled so that the quarter gets 1 W/m.
    options.heat_generation = [](const Vector3 &x) {
      return std::exp(-dot(x, x) / (radius * radius));
    };
    options.power            = 1;
    options.degree           = degree;
    options.angles           = {16, 2};
    options.solver.tolerance = 1e-9;
  }

  // The temperature is discontinuous between cells, but the jump in its
  // gradient, which Kelly's indicator measures, still shows where it is poorly
  // resolved.
  template <int dim>
  void
  HotSpotProblem<dim>::refine_grid(const Solution<dim> &solution)
  {
    if (!is_adaptive)
      return triangulation.refine_global();

    Vector<float> error_per_cell(triangulation.n_active_cells());
    KellyErrorEstimator<dim>::estimate(solution.dof_handler(),
                                       QGauss<dim - 1>(options.degree + 1),
                                       {},
                                       solution.vector("temperature"),
                                       error_per_cell);
    GridRefinement::refine_and_coarsen_fixed_number(
      triangulation, error_per_cell, 0.25, 0);
    triangulation.execute_coarsening_and_refinement();
  }

  template <int dim>
  void
  HotSpotProblem<dim>::output_results(const Solution<dim> &solution) const
  {
    // DataOut writes single precision, so we take off the 300 K first.
    typename Solution<dim>::Vector rise = solution.vector("temperature");
    rise.add(-300);

    DataOut<dim> data_out;
    data_out.add_data_vector(solution.dof_handler(), rise, "temperature_rise");
    data_out.build_patches();
    std::ofstream file("hot_spot.vtu");
    data_out.write_vtu(file);
  }

  template <int dim>
  std::vector<Cycle>
  HotSpotProblem<dim>::run(const unsigned int n_cycles)
  {
    std::vector<Cycle> cycles;
    for (unsigned int cycle = 1; cycle <= n_cycles; ++cycle)
      {
        // Bad input throws an InputError. An iteration that fails does not.
        const Solution<dim> solution =
          solve(triangulation, material, conditions, options);
        AssertThrow(solution.converged(),
                    ExcMessage("The iteration did not converge."));

        const double centre = VectorTools::point_value(
          solution.dof_handler(), solution.vector("temperature"), Point<dim>());
        cycles.push_back(
          {solution.dof_handler().n_dofs(), solution.sweeps(), centre - 300});

        if (cycle < n_cycles)
          refine_grid(solution);
        else if (is_adaptive)
          output_results(solution);
      }
    return cycles;
  }

  /** Returns the last cycle's relative error. */
  double
  print_errors(const std::string        &title,
               const std::vector<Cycle> &cycles,
               const double              exact)
  {
    ConvergenceTable table;
    for (const auto &[n_dofs, sweeps, rise] : cycles)
      {
        table.add_value("unknowns", n_dofs);
        table.add_value("sweeps", sweeps);
        table.add_value("rise", rise);
        table.add_value("error", std::abs(rise / exact - 1));
      }
    table.set_precision("rise", 6);
    table.set_precision("error", 1);
    table.set_scientific("error", true);
    std::cout << '\n' << title << '\n';
    table.write_text(std::cout);
    return std::abs(cycles.back().rise / exact - 1);
  }

  void
  compare_refinements()
  {
    // A finer mesh of a higher degree stands in for the exact solution.
    const double exact = HotSpotProblem<2>(true, 4).run(10).back().rise;

    const std::vector<Cycle> uniform  = HotSpotProblem<2>(false, 2).run(6),
                             adaptive = HotSpotProblem<2>(true, 2).run(9);
    const double uniform_error =
      print_errors("Uniform refinement", uniform, exact);
    const double adaptive_error =
      print_errors("Adaptive refinement", adaptive, exact);
    if (adaptive_error < uniform_error &&
        adaptive.back().n_dofs < uniform.back().n_dofs)
      std::cout
        << "\nAdaptive refinement is the more accurate, with fewer unknowns.\n";
  }
} // namespace HotSpot

int
main()
{
  try
    {
      HotSpot::compare_refinements();
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << '\n';
      return 1;
    }
}
