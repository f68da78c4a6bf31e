#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  using Postprocessors = ProgramTest;

  namespace
  {
    const std::vector<std::string> unbounded = {
      "Material/Frequency nodes=8",
      "Boundaries/Isothermal=",
      "Boundaries/Diffuse=",
      "Boundaries/Periodic=left -> right: 1, bottom -> top",
      "Solver/Tolerance=1e-10"};
  }

  TEST_F(Postprocessors, ProbeFollowsALinearTemperature)
  {
    std::vector<std::string> settings = unbounded;
    settings.insert(settings.end(),
                    {"Output/Probes=along: (0, 30%) -> (4 um, 1.7 um), up: "
                     "(50%, 0%) -> (50%, 100%)",
                     "Output/Probe points=9"});
    ASSERT_EQ(run(small_case, settings), 0) << errors;
    EXPECT_EQ(table("probe_up.csv").size(), 9U);

    const Table rows = table("probe_along.csv");
    ASSERT_EQ(rows.size(), 9U);
    for (unsigned int i = 0; i <= 4; ++i)
      {
        EXPECT_NEAR(std::stod(rows[i].at("temperature")), 300.5 - i / 4., 1e-8);
        EXPECT_TRUE(is_close(
          std::stod(rows[i].at("heat_flux_x")), 3778.688 / 2e-6, 1e-6));
      }
    EXPECT_EQ(rows[5].at("temperature"), "");
    EXPECT_TRUE(is_close(
      std::stod(rows[8].at("distance")), std::hypot(4e-6, 1.1e-6), 1e-12));
  }

  TEST_F(Postprocessors, BadProbesAreRefused)
  {
    EXPECT_TRUE(
      is_refused(run(small_case, {"Output/Probes=../up: (0, 0) -> (0, 1)"}),
                 {"Output/Probes", "letters, digits"}));
    EXPECT_TRUE(
      is_refused(run(small_case, {"Output/Probes=up: (0, 0, 0) -> (0, 1)"}),
                 {"2 coordinates"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Output/Probes=(0, 0) -> (0, 1)"}),
                           {"is not a probe"}));
  }

  TEST_F(Postprocessors, FluxSplitOfAnUnboundedSheetIsTheBulkOne)
  {
    ASSERT_EQ(run("set Task = bulk"), 0);
    std::map<std::string, double> by_mode, by_branch;
    for (const auto &mode : table("modes.csv"))
      by_branch[mode.at("branch")] += by_mode[mode.at("frequency")] =
        std::stod(mode.at("kappa"));

    ASSERT_EQ(run(small_case, unbounded), 0) << errors;
    ASSERT_EQ(table("mode_flux.csv").size(), 24U);
    for (const auto &mode : table("mode_flux.csv"))
      EXPECT_TRUE(is_close(std::stod(mode.at("kappa_effective")),
                           by_mode.at(mode.at("frequency")),
                           1e-5));
    ASSERT_EQ(table("branch_flux.csv").size(), 3U);
    for (const auto &branch : table("branch_flux.csv"))
      EXPECT_TRUE(is_close(std::stod(branch.at("heat_flux_x")),
                           by_branch.at(branch.at("branch")) / 2e-6,
                           1e-6));
  }

  // An independent code gives 153.3 with these directions, and 169.4 with 3072.
  TEST_F(Postprocessors, AccuracyCheckFindsTheMissingGrazingDirections)
  {
    ASSERT_EQ(run_file(source_path("prm/paper_c.prm"),
                       {"Study/Vary=",
                        "Mesh/Length=10 nm",
                        "Mesh/Cells=1, 8",
                        "Discretization/Degree=2",
                        "Discretization/Check accuracy=true"}),
              0)
      << errors;
    EXPECT_NEAR(summary("accuracy/directions"), 169.4 / 153.3 - 1, 0.005);
    EXPECT_LT(std::abs(summary("accuracy/space")), 1e-3);
    EXPECT_EQ(table("accuracy.csv").at(1).at("setting"), "48 modes");
  }

  TEST_F(Postprocessors, ColdGrapheneHasHeatVortices)
  {
    ASSERT_EQ(run_file(source_path("prm/vortices.prm"),
                       {"Discretization/Degree=1",
                        "Discretization/Directions=24",
                        "Solver/Tolerance=1e-4"}),
              0)
      << errors;
    const Table across = table("probe_across.csv");
    const auto  flux   = [&](const std::size_t i) {
      return std::stod(across.at(i).at("heat_flux_x"));
    };
    EXPECT_GT(flux(100), 0);
    EXPECT_LT(flux(20), -0.005 * flux(100));
    EXPECT_LT(flux(180), -0.005 * flux(100));
  }
} // namespace PhononGSIS::Testing
