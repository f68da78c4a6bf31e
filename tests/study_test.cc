#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  using Study = ProgramTest;

  TEST_F(Study, RunsEveryCombinationAsASingleRunWould)
  {
    ASSERT_EQ(run(small_case,
                  {"Study/Vary=mesh/length: logspace(10 nm, 1 um, 3); "
                   "Solver/Scheme: gsis, GSIS-GMRES"}),
              0)
      << errors;
    EXPECT_TRUE(mentions(out, {"1/6", "left)", "6 of 6 points succeeded"}));
    EXPECT_TRUE(mentions(contents(output / "study.pvd"),
                         {"timestep=\"6\" file=\"point-0006/solution.vtu\""}));
    EXPECT_EQ(summary_text("converged"), "true");

    const Table rows = table("study.csv");
    ASSERT_EQ(rows.size(), 6U);
    EXPECT_EQ(std::stod(rows[3].at("Mesh/Length")), 1e-7);
    EXPECT_EQ(rows[3].at("Solver/Scheme"), "gsis-gmres");
    EXPECT_EQ(rows[3].at("kappa_effective"),
              summary_text("kappa_effective", rows[3].at("folder")));

    const std::filesystem::path point =
      output / rows[3].at("folder") / "parameters.prm";
    output = directory.path / "again";
    ASSERT_EQ(run_file(point), 0);
    EXPECT_EQ(rows[3].at("kappa_effective"), summary_text("kappa_effective"));
    ASSERT_EQ(run(small_case, {"Mesh/Length=100 nm"}), 0);
    EXPECT_EQ(rows[3].at("kappa_effective"), summary_text("kappa_effective"));
  }

  // Points that differ in the heating share a factorization; the others must
  // not.
  TEST_F(Study, ReuseChangesNoBit)
  {
    ASSERT_EQ(run(small_case,
                  {"Study/Vary=Material/Reference temperature: 100, 300; "
                   "Source/Heat generation: 0, 1e17"}),
              0)
      << errors;
    const Table rows = table("study.csv");
    ASSERT_EQ(rows.size(), 4U);
    for (const auto &row : rows)
      {
        ASSERT_EQ(
          run(small_case,
              {"Material/Reference temperature=" +
                 row.at("Material/Reference temperature"),
               "Source/Heat generation=" + row.at("Source/Heat generation")}),
          0);
        EXPECT_EQ(row.at("residual"), summary_text("residual"));
        EXPECT_EQ(row.at("heat_flow.left"), summary_text("heat_flow/left"));
      }
  }

  TEST_F(Study, ValuesMayHoldCommasAndRanges)
  {
    ASSERT_EQ(run(small_case,
                  {"Study/Vary=Mesh/Cells: (1, 2), (2, 2); "
                   "Discretization/Degree: linspace(1, 2, 2),3"}),
              0)
      << errors;
    const Table rows = table("study.csv");
    ASSERT_EQ(rows.size(), 6U);
    EXPECT_EQ(rows[2].at("Mesh/Cells"), "1, 2");
    EXPECT_EQ(std::stod(rows[2].at("unknowns")), 4 * 10 * 8 * 6);
  }

  TEST_F(Study, FailedPointsAreMarkedAndTheRestGoOn)
  {
    EXPECT_EQ(run(small_case, {"Study/Vary=Solver/Maximum sweeps: 3, 300"}), 2);
    EXPECT_TRUE(
      mentions(errors, {"1 of 2 points failed", "point 1", "not converged"}));
    Table rows = table("study.csv");
    ASSERT_EQ(rows.size(), 2U);
    EXPECT_EQ(rows[0].at("converged"), "false");
    EXPECT_EQ(rows[1].at("converged"), "true");
    EXPECT_EQ(summary_text("converged"), "false");
    EXPECT_EQ(contents(output / "study.pvd").find("point-0001"),
              std::string::npos);

    EXPECT_EQ(
      run(small_case, {"Study/Vary=Discretization/Directions: 7, 8, 9"}), 1);
    rows = table("study.csv");
    ASSERT_EQ(rows.size(), 3U);
    EXPECT_EQ(rows[0].at("status"), "bad input");
    EXPECT_EQ(rows[0].at("kappa_effective"), "");
    EXPECT_TRUE(mentions(rows[2].at("message"), {"9 directions"}));
    EXPECT_GT(std::stod(rows[1].at("kappa_effective")), 0);
    EXPECT_FALSE(exists(output / "point-0001"));
  }

  TEST_F(Study, BadPlansAreRefusedBeforeAnySolving)
  {
    const auto vary = [&](const std::string &plan) {
      return run(small_case, {"Study/Vary=" + plan});
    };
    EXPECT_TRUE(
      is_refused(vary("Mesh/Lenght: 1, 2"), {"Study/Vary", "Mesh/Length"}));
    EXPECT_TRUE(is_refused(vary("Discretization/Degree: 2, 9"),
                           {"Discretization/Degree", "1 to 4"}));
    EXPECT_TRUE(is_refused(vary("Mesh/Length: logspace(1 nm, 1 um)"),
                           {"three arguments"}));
    EXPECT_TRUE(is_refused(vary("Mesh/Length"), {"lists no values"}));
    EXPECT_TRUE(
      is_refused(vary("Output/Directory: a, b"), {"cannot be varied"}));
    EXPECT_TRUE(is_refused(vary("Material/Reference temperature: 300,5, 400"),
                           {"\"300,5\"", "one number or two"}));
    EXPECT_TRUE(is_refused(vary("Mesh/Length: 1,5 um"), {"one number or two"}));
    EXPECT_TRUE(is_refused(
      vary(
        "Mesh/Length: logspace(1, 2, 1000); Mesh/Width: logspace(1, 2, 1000)"),
      {"at most 100000 points"}));
    EXPECT_TRUE(
      is_refused(vary("Discretization/Directions: 7, 9"), {"7 directions"}));
    EXPECT_FALSE(exists(output));
  }
} // namespace PhononGSIS::Testing
