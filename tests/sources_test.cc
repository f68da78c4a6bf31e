#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  using Sources = ProgramTest;

  TEST_F(Sources, EnergyBalancesInEveryRegime)
  {
    for (const auto &[length, size] :
         {std::pair{"10e-9", 1e-8}, {"1e-6", 1e-6}, {"1e-3", 1e-3}})
      {
        const std::string L = length;
        ASSERT_EQ(run(small_case,
                      {"Mesh/Length=" + L,
                       "Solver/Tolerance=1e-11",
                       "Boundaries/Isothermal=right: T0",
                       "Boundaries/Heat flux=left: 200 * y / " + L + "^2",
                       "Source/Heat generation=300 * x^2 / " + L + "^4"}),
                  0)
          << errors << size;
        EXPECT_TRUE(is_close(summary("heat_flow/left"), 100 * 0.335e-9, 1e-8));
        EXPECT_TRUE(
          is_close(summary("heat_generation"), 100 * 0.335e-9, 1e-12));
        EXPECT_TRUE(
          is_close(summary("heat_flow/right"), -200 * 0.335e-9, 1e-8));
        EXPECT_LT(std::abs(summary("energy_imbalance")), 1e-8);
        EXPECT_TRUE(
          is_close(summary("thermal_resistance"),
                   (summary("temperature/max") - 300) / (200 * 0.335e-9),
                   1e-7));
        EXPECT_EQ(summary_text("kappa_effective"), "null");
      }
  }

  TEST_F(Sources, HeatNeedsAWayOut)
  {
    const std::string closed = "Boundaries/Isothermal=";
    EXPECT_TRUE(is_refused(
      run(small_case,
          {closed,
           "Boundaries/Periodic=left -> right",
           "Source/Heat generation=1e12"}),
      {"no steady state", "net heating", "no way out", "Isothermal"}));
    EXPECT_TRUE(is_refused(
      run(small_case,
          {closed, "Boundaries/Heat flux=left: 1e8, right: -1.01e8"}),
      {"net cooling"}));

    ASSERT_EQ(
      run(small_case, {closed, "Boundaries/Heat flux=left: 1e8, right: -1e8"}),
      0)
      << errors;
    EXPECT_NEAR(summary("temperature/mean"), 300, 1e-10);
    ASSERT_EQ(run(small_case,
                  {closed,
                   "Boundaries/Heat flux=left: 0, right: -2e8",
                   "Source/Heat generation=1e14"}),
              0)
      << errors;
    EXPECT_LT(std::abs(summary("energy_imbalance")), 1e-6);
  }

  TEST_F(Sources, FlowNeedsSomeResistance)
  {
    EXPECT_TRUE(is_refused(run(small_case,
                               {"Material/Model=gray",
                                "Material/Gray/Resistive relaxation time=inf",
                                "Material/Gray/Normal relaxation time=1e-10",
                                "Boundaries/Isothermal=",
                                "Boundaries/Diffuse=",
                                "Boundaries/Specular=bottom, top",
                                "Boundaries/Periodic=left -> right: 1"}),
                           {"no steady state", "resists"}));
  }

  TEST_F(Sources, FourierComparisonIsWrittenAlongside)
  {
    ASSERT_EQ(run(small_case, {"Output/Fourier comparison=yes"}), 0) << errors;
    EXPECT_TRUE(is_close(
      summary("fourier/kappa_effective"), summary("kappa_bulk"), 1e-10));
    EXPECT_TRUE(mentions(contents(output / "solution.vtu"),
                         {"temperature_fourier", "heat_flux_fourier"}));
    EXPECT_TRUE(mentions(out, {"By Fourier's law"}));
  }
} // namespace PhononGSIS::Testing
