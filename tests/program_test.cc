#include <phonon_gsis/driver/program.h>

#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  using Program = ProgramTest;

  TEST_F(Program, WritesItsOutputDirectory)
  {
    ASSERT_EQ(run(small_case), 0) << errors;
    EXPECT_EQ(errors, "");
    EXPECT_TRUE(mentions(out,
                         {"Converged in",
                          "Effective conductivity",
                          "W/(m K)",
                          "through left",
                          "Energy imbalance",
                          "Time"}));
    EXPECT_EQ(contents(output / "log.txt"), out);
    EXPECT_TRUE(mentions(contents(output / "solution.vtu"),
                         {"\"temperature\"",
                          "\"heat_flux\"",
                          "\"drift_velocity\"",
                          "\"temperature_resistive\"",
                          "\"temperature_normal\""}));

    EXPECT_EQ(summary_text("converged"), "true");
    EXPECT_EQ(summary("sweeps"), table("convergence.csv").size());
    EXPECT_EQ(summary("unknowns"), 12 * 6 * 8 * 6);
    EXPECT_GE(summary("seconds/total"),
              summary("seconds/setup") + summary("seconds/sweeps") +
                summary("seconds/synthetic"));
    EXPECT_NEAR(summary("temperature/mean"), 300, 1e-6);
    EXPECT_TRUE(mentions(summary_text("version"), {"+"}));

    // In a square sheet with 1 K across it, the heat flow is kappa times the
    // thickness.
    EXPECT_TRUE(is_close(
      summary("heat_flow/left"), summary("kappa_effective") * 0.335e-9, 1e-2));
  }

  TEST_F(Program, WrittenParametersRepeatTheRun)
  {
    std::filesystem::copy(source_path("meshes/square_with_hole.msh"),
                          directory.path / "a #1.msh");
    ASSERT_EQ(run(small_case,
                  {"Mesh/Geometry=file",
                   "Mesh/File=a #1.msh",
                   "Mesh/Scale=1 um",
                   "Boundaries/Specular=hole"}),
              0)
      << errors;
    const std::string kappa = summary_text("kappa_effective");
    ASSERT_EQ(run_file(output / "parameters.prm"), 0) << errors;
    EXPECT_EQ(summary_text("kappa_effective"), kappa);
  }

  TEST_F(Program, PrintedParametersAreAValidFile)
  {
    std::ostringstream printed, complaints;
    ASSERT_EQ(run_program({"--print-parameters"}, printed, complaints), 0);
    EXPECT_EQ(run(printed.str() + small_case), 0) << errors;
  }

  TEST_F(Program, CheckSolvesAndWritesNothing)
  {
    ASSERT_EQ(run(small_case, {"--check"}), 0) << errors;
    EXPECT_TRUE(mentions(out,
                         {"3456 unknowns",
                          "MB of memory",
                          "Isothermal",
                          "x = 2 um, y = 0 m to 2 um"}));
    EXPECT_FALSE(exists(output));
  }

  TEST_F(Program, UnconvergedRunSaysSoEverywhere)
  {
    for (const std::string scheme : {"gsis-gmres", "gsis", "cis"})
      {
        EXPECT_EQ(run(small_case,
                      {"Solver/Maximum sweeps=5", "Solver/Scheme=" + scheme}),
                  2);
        EXPECT_TRUE(mentions(errors,
                             {"not converged",
                              "at first",
                              "at last",
                              "wanted 1e-07",
                              "Maximum sweeps"}));
        EXPECT_TRUE(mentions(contents(output / "log.txt"), {"NOT CONVERGED"}));
        EXPECT_TRUE(mentions(
          contents(output / "solution.vtu"),
          {"Name=\"converged\" NumberOfTuples=\"1\" format=\"ascii\">0<"}));
        EXPECT_EQ(summary_text("converged"), "false");
        EXPECT_EQ(summary("sweeps"), 5);
      }
  }

  TEST_F(Program, ConductivityNeedsOneDrivingDifference)
  {
    EXPECT_EQ(run(small_case,
                  {"Boundaries/Isothermal=left: 301, right: 300, top: 299",
                   "Boundaries/Diffuse=bottom"}),
              0);
    EXPECT_EQ(summary_text("kappa_effective"), "null");
    EXPECT_EQ(run(small_case,
                  {"Boundaries/Isothermal=left: 301 + 1e5 * y, right: 300"}),
              0);
    EXPECT_EQ(summary_text("kappa_effective"), "null");

    // The axis and its sense do not matter.
    ASSERT_EQ(run(small_case, {"Mesh/Width=1 um"}), 0);
    const double along_x = summary("kappa_effective");
    ASSERT_EQ(run(small_case,
                  {"Mesh/Length=1 um",
                   "Mesh/Width=2 um",
                   "Mesh/Cells=2, 3",
                   "Boundaries/Isothermal=top: 304, bottom: 301",
                   "Boundaries/Diffuse=0, 1"}),
              0);
    EXPECT_TRUE(is_close(summary("kappa_effective"), along_x, 1e-6));
  }

  TEST_F(Program, BadInputIsNamedBeforeAnySolving)
  {
    EXPECT_TRUE(
      is_refused(run("subsection Mesh\n set Lenght = 1 um\nend\n"),
                 {"case.prm, line 2", "Mesh/Lenght", "\"Mesh/Length\""}));
    EXPECT_TRUE(is_refused(run(small_case, {"Discretization/Degree=5"}),
                           {"--set", "Discretization/Degree", "1 to 4"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Discretization/Directions=7"}),
                           {"Discretization/Directions", "even"}));
    EXPECT_TRUE(is_refused(
      run(small_case, {"Mesh/Geometry=file", "Mesh/File=absent.msh"}),
      {"Mesh/File", "absent.msh does not exist"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Boundaries/Diffuse=bottom"}),
                           {"case.prm", "no condition", "\"top\""}));
    EXPECT_TRUE(
      is_refused(run(small_case, {"Boundaries/Specular=top"}),
                 {"\"top\" has two conditions", "Diffuse", "Specular"}));
    EXPECT_TRUE(
      is_refused(run(small_case, {"Boundaries/Periodic=left -> right"}),
                 {"\"left\" has two conditions"}));
    EXPECT_TRUE(
      is_refused(run(small_case, {"Boundaries/Isothermal=left: T1, right: T0"}),
                 {"Boundaries/Isothermal", "T1"}));
    EXPECT_TRUE(is_refused(run(small_case, {"Dimension=3", "Mesh/Cells=1"}),
                           {"Dimension", "2D sheet"}));
    EXPECT_TRUE(is_refused(
      run(small_case, {"Material/Model=gray", "Solver/Closure=normal"}),
      {"Solver/Closure", "combined"}));
    EXPECT_TRUE(is_refused(run(small_case, {"--frobnicate"}),
                           {"--frobnicate", "--help"}));
    EXPECT_TRUE(is_refused(run_file(directory.path / "absent.prm"),
                           {"absent.prm does not exist"}));
    EXPECT_FALSE(exists(output));
  }

  TEST_F(Program, UnwritableDirectoryIsFoundBeforeTheSolve)
  {
    output = write("a file", "") / "out";
    EXPECT_EQ(run(small_case), 3);
    EXPECT_TRUE(mentions(errors, {"cannot write", "a file"}));
    EXPECT_EQ(out.find("residual"), std::string::npos);
  }
} // namespace PhononGSIS::Testing
