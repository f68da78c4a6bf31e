// The cost of each unknown on every shape of cell, against cubic triangles.

#include <phonon_gsis/base/runtime.h>
#include <phonon_gsis/material/graphene.h>

#include "benchmark.h"
#include "discretization/exponents.h"
#include "support/text.h"

#include <random>

namespace PhononGSIS::Benchmark
{
  using namespace detail;

  namespace
  {
    struct Cells
    {
      std::string   name;
      unsigned int  dimension;
      Box::CellType type;
      bool          is_distorted;

      /** For each degree from 1: the divisions of the box, and any target. */
      std::vector<std::pair<unsigned int, double>> degrees;
    };

    Problem
    graded_box(const Cells &cells, const unsigned int degree)
    {
      const unsigned int n = cells.degrees[degree - 1].first;
      Problem            problem;
      problem.material           = make_material(Graphene());
      problem.material.dimension = cells.dimension;
      problem.mesh               = make_mesh(Box{cells.dimension,
                                   {1e-6, 1e-6, 1e-6},
                                   {{n, n, n}},
                                   cells.type,
                                   {1, 1, 1}});
      problem.degree             = degree;
      problem.angles             = {cells.dimension == 2 ? 48U : 12U, 2};
      problem.boundaries.walls   = {{"left", isothermal_wall(300.5)},
                                    {"right", isothermal_wall(299.5)},
                                    {"bottom", diffuse_wall()},
                                    {"top", diffuse_wall()},
                                    {"back", diffuse_wall()},
                                    {"front", diffuse_wall()}};
      problem.boundaries.walls.resize(2 * cells.dimension);

      std::mt19937                           random(1);
      std::uniform_real_distribution<double> step(-0.05e-6 / n, 0.05e-6 / n);
      for (Vector3 &vertex : problem.mesh.vertices)
        for (unsigned int d = 0; cells.is_distorted && d < cells.dimension; ++d)
          vertex[d] +=
            std::abs(vertex[d] - 0.5e-6) < 0.499e-6 ? step(random) : 0;
      return problem;
    }

    double
    seconds_per_unknown(const Cells       &cells,
                        const unsigned int degree,
                        const double       frequency = 0)
    {
      return seconds_per_solve(graded_box(cells, degree), "avx2", frequency) /
             n_polynomials(
               cells.dimension, degree, cells.type == Box::CellType::simplex);
    }
  } // namespace

  void
  measure_cells()
  {
    set_thread_count(1);
    const Box::CellType simplex  = Box::CellType::simplex,
                        tensor   = Box::CellType::tensor;
    const std::vector<Cells> all = {
      {"triangles", 2, simplex, false, {{16, 0}, {16, 0}, {16, 0}, {16, 0}}},
      {"rectangles",
       2,
       tensor,
       false,
       {{22, 0}, {22, 0}, {22, 1.5}, {22, 1.5}}},
      {"cuboids", 3, tensor, false, {{12, 1.5}, {10, 1.5}, {8, 1.5}, {6, 0}}},
      {"tetrahedra", 3, simplex, false, {{7, 0}, {6, 1.5}, {5, 4}, {4, 0}}},
      {"distorted quadrilaterals",
       2,
       tensor,
       true,
       {{22, 0}, {22, 0}, {22, 0}, {16, 0}}},
      {"distorted hexahedra", 3, tensor, true, {{10, 0}, {6, 0}, {4, 0}}}};

    const double cubic = seconds_per_unknown(all[0], 3);
    report("An unknown on cubic triangles", 1e9 * cubic, "ns");
    for (const Cells &cells : all)
      for (unsigned int degree = 1; degree <= cells.degrees.size(); ++degree)
        {
          const std::string what =
            concat("Against that, ", cells.name, " of degree ", degree);
          const double ratio  = seconds_per_unknown(cells, degree) / cubic,
                       target = cells.degrees[degree - 1].second;
          if (target > 0)
            report_at_most(what, ratio, target);
          else
            report(what, ratio);
        }
    for (const Cells &cells : all)
      report(concat("Complex against real, ", cells.name, ", degree 2"),
             seconds_per_unknown(cells, 2, 1e8) /
               seconds_per_unknown(cells, 2));
  }
} // namespace PhononGSIS::Benchmark
