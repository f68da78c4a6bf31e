// Conductivities and sweep counts of an independent upwind DG code, on the same
// meshes, degree and directions, iterated to 1e-11.

#include "support.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    struct Row
    {
      const char *name;
      double      length, temperature, kappa, sweeps;
    };

    const std::vector<Row> rows = {{"B", 1e-09, 300, 4.3910509, 26},
                                   {"B", 1e-08, 300, 42.352904, 30},
                                   {"B", 1e-07, 300, 348.15061, 39},
                                   {"B", 1e-06, 300, 1600.2105, 36},
                                   {"B", 1e-05, 300, 3096.812, 23},
                                   {"B", 0.0001, 300, 3677.1737, 15},
                                   {"B", 0.001, 300, 3768.4429, 13},
                                   {"B", 3e-06, 450, 1569.6659, 23},
                                   {"B", 3e-06, 600, 1066.1289, 19},
                                   {"B", 1e-05, 450, 1742.179, 16},
                                   {"B", 1e-05, 600, 1124.2617, 14},
                                   {"D", 1e-08, 300, 42.203743, 20},
                                   {"D", 1e-07, 300, 341.4679, 31},
                                   {"D", 1e-06, 300, 1459.9578, 30},
                                   {"D", 1e-05, 300, 2443.1018, 26},
                                   {"D", 5e-05, 300, 2629.3926, 24},
                                   {"C", 1e-08, 300, 153.26499, 64},
                                   {"C", 1e-07, 300, 901.56519, 63},
                                   {"C", 1e-06, 300, 2440.5094, 53},
                                   {"C", 1e-05, 300, 3451.8205, 32},
                                   {"C", 0.0001, 300, 3737.7621, 18},
                                   {"cavity", 1e-06, 300, 1091.5109, 32},
                                   {"cavity", 0.0001, 300, 3202.8168, 13},
                                   {"porous", 1e-06, 300, 1920.2437, 55}};
  } // namespace

  TEST(SameMesh, ConductivitiesAndSweepCounts)
  {
    for (const Row &row : rows)
      {
        SCOPED_TRACE(testing::Message() << row.name << ", " << row.length
                                        << " m, " << row.temperature << " K");
        const Results results =
          solve(paper_case(row.name, row.length, row.temperature));
        ASSERT_TRUE(results.converged());
        EXPECT_TRUE(is_close(results.kappa_effective.value(), row.kappa, 1e-6));
        EXPECT_LE(results.sweeps(), 1.25 * row.sweeps + 2);
      }
  }

  TEST(SameMesh, HeadlineCaseTakesAtMostTwentySweeps)
  {
    const Results results = solve(paper_case("B", 1e-4));
    EXPECT_TRUE(results.converged());
    EXPECT_LE(results.sweeps(), 20U);
  }
} // namespace PhononGSIS::Testing
