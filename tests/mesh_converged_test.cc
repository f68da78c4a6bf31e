// Conductivities of an independent one-dimensional direct solver, converged in
// space to 1e-7. These cases vary along one axis only.

#include "support.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    struct Row
    {
      std::string  name;
      double       length, temperature;
      unsigned int directions;
      double       kappa;
    };

    const std::vector<Row> rows = {
      {"B", 1e-09, 300, 32, 4.391051},  {"B", 1e-08, 300, 32, 42.3529},
      {"B", 1e-07, 300, 32, 348.1504},  {"B", 1e-06, 300, 32, 1600.309},
      {"B", 3e-06, 300, 32, 2407.871},  {"B", 5e-06, 300, 32, 2736.388},
      {"B", 1e-05, 300, 32, 3097.49},   {"B", 0.0001, 300, 32, 3677.263},
      {"B", 0.001, 300, 32, 3768.288},  {"B", 3e-06, 450, 32, 1570.206},
      {"B", 3e-06, 600, 32, 1066.641},  {"B", 5e-06, 450, 32, 1659.309},
      {"B", 5e-06, 600, 32, 1098.109},  {"B", 1e-05, 450, 32, 1742.662},
      {"B", 1e-05, 600, 32, 1124.607},  {"B", 1e-06, 50, 32, 262.0608},
      {"B", 1e-05, 50, 32, 2285.258},   {"B", 0.0001, 50, 32, 13857.84},
      {"B", 1e-06, 100, 32, 722.992},   {"B", 1e-05, 100, 32, 4294.701},
      {"B", 0.0001, 100, 32, 15280.71}, {"C", 1e-08, 300, 96, 153.265},
      {"C", 1e-07, 300, 96, 901.5652},  {"C", 1e-06, 300, 96, 2440.511},
      {"C", 1e-05, 300, 96, 3451.848},  {"C", 0.0001, 300, 96, 3737.841},
      {"C", 1e-06, 100, 96, 2269.268},  {"C", 1e-05, 100, 96, 9041.363},
      {"C", 0.0001, 100, 96, 21740.12}, {"C", 1e-08, 300, 192, 161.3899},
      {"C", 1e-08, 300, 768, 168.2023}, {"C", 1e-08, 300, 3072, 169.4401}};

    void
    expect_kappa(Problem problem, const Row &row, const double tolerance)
    {
      SCOPED_TRACE(testing::Message()
                   << row.name << ", " << row.length << " m, "
                   << row.temperature << " K, " << row.directions);
      problem.angles.directions = row.directions;
      const Results results     = solve(problem);
      ASSERT_TRUE(results.converged());
      EXPECT_TRUE(
        is_close(results.kappa_effective.value(), row.kappa, tolerance));
    }

    /** The paper's case on a strip one cell wide, graded along its length. */
    Problem
    strip(const Row          &row,
          const unsigned int  cells,
          const double        grading,
          const Box::CellType type)
    {
      Problem problem = paper_case(row.name, row.length, row.temperature);
      const unsigned int axis = row.name == "B" ? 0 : 1;
      Box                box{2, {row.length, row.length}, {{1, 1, 1}}, type};
      box.cells[axis]   = cells;
      box.grading[axis] = grading;
      problem.mesh      = make_mesh(box);
      return problem;
    }
  } // namespace

  // The finest direction sets take a strip of the paper's mesh, as wide as its
  // cells.
  TEST(MeshConverged, ThreeDigitsOnThePapersMeshes)
  {
    for (const Row &row : rows)
      {
        Problem problem = paper_case(row.name, row.length, row.temperature);
        if (row.directions > 96)
          problem.mesh = make_mesh(Box{
            2, {row.length / 20, row.length}, {{1, 20, 1}}, simplex, {0, 2}});
        problem.solver.tolerance = 1e-5;
        expect_kappa(problem, row, 1e-3);
      }
  }

  TEST(MeshConverged, FiveDigitsOnGradedMeshes)
  {
    for (const Row &row : rows)
      expect_kappa(strip(row,
                         row.directions > 96 ? 16 : 40,
                         row.directions > 96 ? 2 : 5,
                         tensor),
                   row,
                   1e-5);
  }

  // With 3072 evenly spaced directions the value is 169.44, and its last steps
  // (168.20 with 768) leave less than 0.3 to come.
  TEST(MeshConverged, GaussRuleResolvesGrazingFlights)
  {
    const Row row             = {"C", 1e-8, 300, 96, 169.6};
    Problem   problem         = strip(row, 20, 2, simplex);
    problem.angles.quadrature = AngleSettings::Quadrature::gauss;
    expect_kappa(problem, row, 0.008);
  }
} // namespace PhononGSIS::Testing
