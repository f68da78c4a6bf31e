#pragma once

#include <phonon_gsis/deal_ii.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <random>

// Triangulations with hanging faces, for the tests.
namespace PhononGSIS::Testing
{
  /** Refine the cells whose centres are @p chosen. */
  template <int dim, typename Chosen>
  void
  refine_where(dealii::Triangulation<dim> &triangulation, const Chosen &chosen)
  {
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned() && chosen(cell->center()))
        cell->set_refine_flag();
    triangulation.execute_coarsening_and_refinement();
  }

  /**
   * A bent cube with boundary ids as a Box has them. It is refined twice
   * towards a point, and once along a part of its left side, which then differs
   * from its right.
   */
  template <int dim>
  void
  make_hanging_cube(dealii::Triangulation<dim> &triangulation,
                    const double                size,
                    const unsigned int          cells)
  {
    dealii::GridGenerator::subdivided_hyper_cube(
      triangulation, cells, 0, size, true);
    dealii::GridTools::transform(
      [&](dealii::Point<dim> x) {
        double bump = 0.06 * size;
        for (unsigned int d = 0; d < dim; ++d)
          bump *= std::sin(M_PI * x[d] / size);
        for (unsigned int d = 0; d < dim; ++d)
          x[d] += bump / (d + 1);
        return x;
      },
      triangulation);
    refine_where(triangulation, [&](const dealii::Point<dim> &x) {
      return x[0] < 0.6 * size && x[1] < 0.55 * size;
    });
    refine_where(triangulation, [&](const dealii::Point<dim> &x) {
      return std::hypot(x[0] - 0.45 * size, x[1] - 0.2 * size) < 0.12 * size &&
             x[dim - 1] < 0.3 * size;
    });
  }

  /** One of each kind of boundary, as far as a cube has sides. */
  inline BoundaryConditions
  all_kinds_of_boundary(const unsigned int dimension)
  {
    BoundaryConditions conditions{
      {{2, isothermal_wall([](const Vector3 &x) { return 300 + 1e6 * x[0]; })},
       {3, specular_wall()}},
      {{0, 1, 0.7}}};
    if (dimension == 3)
      conditions.walls.insert({{4, diffuse_wall()}, {5, thermalizing_wall()}});
    return conditions;
  }
} // namespace PhononGSIS::Testing
