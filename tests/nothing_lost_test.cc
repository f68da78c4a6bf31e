#include "process.h"

#include <unistd.h>

#include <csignal>

namespace PhononGSIS::Testing
{
  namespace
  {
    class NothingLost : public ProcessTest
    {
    protected:
      /** Plain source iteration takes some thousands of sweeps here. */
      const std::string slow_case =
        small_case + "subsection Solver\n set Scheme = cis\n set Tolerance = "
                     "1e-10\nend\nsubsection Mesh\n set Length = 10 um\nend\n";
    };
  } // namespace

  TEST_F(NothingLost, OldResultsGoAndOtherFilesStay)
  {
    ASSERT_EQ(run(small_case, {"Study/Vary=Discretization/Degree: 1, 2"}), 0);
    write("out/notes.txt", "mine");
    write("out/point-0001/plot.png", "mine");
    write("out/convergence.csv", "mine");
    write("out/log.txt", "edited");

    // Bad input leaves everything as it is.
    ASSERT_EQ(run(small_case, {"Boundaries/Diffuse=top"}), 1);
    EXPECT_TRUE(exists(output / "study.csv"));

    ASSERT_EQ(run("set Task = bulk"), 0);
    for (const char *const gone : {"study.csv",
                                   "study.pvd",
                                   "point-0002",
                                   "point-0001/summary.json",
                                   "convergence.csv"})
      EXPECT_FALSE(exists(output / gone)) << gone;
    for (const char *const kept :
         {"notes.txt", "point-0001/plot.png", "convergence.csv.old"})
      EXPECT_EQ(contents(output / kept), "mine") << kept;
    EXPECT_EQ(contents(output / "log.txt.old"), "edited");
  }

  TEST_F(NothingLost, FailedWriteGivesStatusThreeAndNoHalfFile)
  {
    ASSERT_EQ(run(small_case), 0);
    EXPECT_EQ(launch({"prlimit", "--fsize=20000"}, {"Mesh/Cells=8"}), 3);
    EXPECT_TRUE(mentions(errors, {"cannot write", "solution.vtu"}));
    for (const char *const absent :
         {"solution.vtu", ".solution.vtu.partial", "summary.json"})
      EXPECT_FALSE(exists(output / absent)) << absent;
  }

  TEST_F(NothingLost, ProblemBeyondAMemoryCapIsRefusedAtOnce)
  {
    write("case.prm", small_case);
    const std::vector<std::string> caps = {
      "prlimit", "--as=4000000000", "--cpu=60"};
    EXPECT_TRUE(is_refused(launch(caps, {"Mesh/Cells=600", "--threads=2"}),
                           {"memory", "Reduce"}));
    EXPECT_EQ(launch(caps, {"--threads=2"}), 0) << errors;
  }

  TEST_F(NothingLost, ResumedSolveGoesOnToTheSameAnswer)
  {
    for (const std::string scheme :
         {"Solver/Scheme=gsis-gmres", "Solver/Scheme=gsis"})
      {
        ASSERT_EQ(
          run(small_case, {scheme, "Solver/Tolerance=1e-11", "--resume"}), 0);
        EXPECT_FALSE(exists(output / "checkpoint.bin"));
        const double kappa  = summary("kappa_effective"),
                     sweeps = summary("sweeps");

        ASSERT_EQ(run(small_case, {scheme, "Solver/Maximum sweeps=10"}), 2);
        ASSERT_EQ(
          run(small_case, {scheme, "Solver/Tolerance=1e-11", "--resume"}), 0)
          << errors;
        EXPECT_TRUE(mentions(out, {"Resuming after"}));
        EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-9));
        EXPECT_LE(summary("sweeps"), sweeps + 7);
        EXPECT_EQ(table("convergence.csv").size(), summary("sweeps"));
      }
  }

  TEST_F(NothingLost, UnusableCheckpointIsRefusedAndKept)
  {
    ASSERT_EQ(run(small_case, {"Solver/Maximum sweeps=5"}), 2);
    EXPECT_TRUE(is_refused(run(small_case, {"--resume", "Mesh/Length=3 um"}),
                           {"checkpoint.bin", "another problem", "mesh"}));
    EXPECT_TRUE(is_refused(
      run(small_case,
          {"--resume", "Boundaries/Isothermal=left: 301, right: 300"}),
      {"boundaries"}));
    EXPECT_TRUE(is_refused(
      run(small_case, {"--resume", "Material/Reference temperature=310"}),
      {"material"}));
    EXPECT_TRUE(is_refused(
      run(small_case, {"--resume", "Study/Vary=Discretization/Degree: 1, 2"}),
      {"another problem"}));

    std::string bytes = contents(output / "checkpoint.bin");
    write("out/checkpoint.bin", bytes.substr(0, bytes.size() / 2));
    EXPECT_TRUE(is_refused(run(small_case, {"--resume"}),
                           {"damaged", "without --resume"}));
    bytes[bytes.size() / 2] ^= 1;
    write("out/checkpoint.bin", bytes);
    EXPECT_TRUE(
      is_refused(run(small_case, {"--resume"}), {"damaged", "checksum"}));
    EXPECT_EQ(contents(output / "checkpoint.bin"), bytes);
  }

  // These files were written by the first release after 14 sweeps, some on two
  // ranks, and must open in every later one. The conductivities are those that
  // it went on to find.
  TEST_F(NothingLost, ReleasedCheckpointsOpen)
  {
    const std::filesystem::path folder =
      source_path("tests/released/checkpoints");
    for (const auto &[name, kappa] :
         {std::pair<std::string, double>{"quadrilaterals", 2896.811375828116},
          {"gmsh", 43.231601330502535},
          {"tetrahedra", 37.12633383362787},
          {"hexahedra", 37.1236140608016},
          {"study", 3086.203096233625}})
      {
        SCOPED_TRACE(name);
        remove_all(output);
        copy(folder / name, output, std::filesystem::copy_options::recursive);
        ASSERT_EQ(run_file(folder / (name + ".prm"), {"--resume"}), 0)
          << errors;
        const std::string point = name == "study" ? "point-0002/" : "";
        EXPECT_TRUE(is_close(summary("kappa_effective", point), kappa, 1e-8));

        // A state that was misread would start again from a residual near 1.
        const Table history = table(point + "convergence.csv");
        EXPECT_LT(std::stod(history.at(15).at("residual")),
                  2 * std::stod(history.at(13).at("residual")));
      }
  }

  TEST_F(NothingLost, CheckpointOfFormatOneOpens)
  {
    const std::vector<std::string> settings = {
      "Mesh/Cells=1", "Discretization/Degree=1", "Solver/Tolerance=1e-10"};
    ASSERT_EQ(run(small_case, settings), 0);
    const double kappa = summary("kappa_effective");

    write("out/checkpoint.bin",
          contents(source_path("tests/released/checkpoints/triangles.bin")));
    std::vector<std::string> resumed = settings;
    resumed.emplace_back("--resume");
    ASSERT_EQ(run(small_case, resumed), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-8));
    EXPECT_LT(std::stod(table("convergence.csv").at(9).at("residual")), 0.01);
  }

  TEST_F(NothingLost, SignalLeavesACheckpointAndHonestOutputs)
  {
    write("case.prm", slow_case);
    for (const int signal : {SIGINT, SIGTERM})
      {
        remove_all(output);
        start({}, {"Mesh/Length=1 mm", "Solver/Maximum sweeps=1e8"});
        await_file("log.txt");
        send(signal);
        EXPECT_EQ(wait(), 2);
        EXPECT_TRUE(mentions(errors, {"interrupted", "--resume"}));
        EXPECT_EQ(summary_text("converged"), "false");
        EXPECT_TRUE(exists(output / "checkpoint.bin"));
      }
  }

  TEST_F(NothingLost, StudySurvivesKillsAtRandomMoments)
  {
    std::vector<std::string> settings = {
      "Study/Vary=Mesh/Length: 2 um, 3 um, 4 um"};
    ASSERT_EQ(run(slow_case, settings), 0);
    const Table expected = table("study.csv");
    remove_all(output);

    settings.insert(settings.end(),
                    {"Output/Checkpoint interval=0.002", "--resume"});
    std::mt19937 random(5);
    for (unsigned int round = 0; round < 6; ++round)
      {
        remove(output / "log.txt");
        start({}, settings);
        await_file("log.txt");
        usleep(random() % 100'000);
        send(SIGKILL);
        const int status = wait();
        ASSERT_TRUE(status == -SIGKILL || status == 0) << errors;
      }

    ASSERT_EQ(run(slow_case, settings), 0) << errors;
    const Table rows = table("study.csv");
    ASSERT_EQ(rows.size(), 3U);
    for (std::size_t i = 0; i < rows.size(); ++i)
      {
        EXPECT_TRUE(is_close(std::stod(rows[i].at("kappa_effective")),
                             std::stod(expected[i].at("kappa_effective")),
                             1e-8));
        EXPECT_EQ(rows[i].at("kappa_effective"),
                  summary_text("kappa_effective", rows[i].at("folder")));
      }
  }

  TEST_F(NothingLost, HopelessIterationsStopEarly)
  {
    for (const std::string scheme : {"gsis-gmres", "gsis"})
      {
        EXPECT_EQ(run(small_case,
                      {"Solver/Tolerance=1e-25", "Solver/Scheme=" + scheme}),
                  2);
        EXPECT_TRUE(mentions(
          errors, {"stagnated", "wanted 1e-25", "raise Solver/Tolerance"}));
        EXPECT_LT(summary("sweeps"), 1000);
      }
    EXPECT_EQ(run(small_case, {"Boundaries/Isothermal=left: 1e308, right: 1"}),
              2);
    EXPECT_TRUE(mentions(errors, {"diverged"}));
    EXPECT_LT(summary("sweeps"), 5);
  }
} // namespace PhononGSIS::Testing
