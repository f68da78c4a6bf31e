// The inputs in tests/cases: files as other programs write them, and slips that
// users make. Each must give the right number, or a message that names the
// cause.

#include "process.h"
#include "support/memory.h"
#include "support/text.h"

namespace PhononGSIS::Testing
{
  namespace
  {
    class Cases : public ProcessTest
    {
    protected:
      /** Some cases write beside themselves, so a copy is run. */
      int
      run_case(const std::string              &name,
               const std::vector<std::string> &extras = {},
               const std::string              &file   = "case.prm")
      {
        if (!exists(directory.path / name))
          copy(source_path("tests/cases/" + name),
               directory.path / name,
               std::filesystem::copy_options::recursive);
        return run_file(directory.path / name / file, extras);
      }

      bool
      has_warned() const
      {
        return out.find("Warning") != std::string::npos;
      }

      /** The gray material of the cases: C v^2 tau / 3. */
      const double bulk = 100. / 3;
    };
  } // namespace

  TEST_F(Cases, HeatFlowsAndTotals)
  {
    ASSERT_EQ(run_case("large_sample_heat_flow"), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_flow/left"), 1. / 3, 1e-5));
    ASSERT_EQ(run_case("narrow_source"), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_generation"), 78.54, 1e-3));
    ASSERT_EQ(run_case("partial_heater"), 0) << errors;
    EXPECT_TRUE(is_close(summary("heat_flow/top"), 3, 1e-3));
    EXPECT_TRUE(is_refused(run_case("chained_comparison"), {"&&"}));
  }

  TEST_F(Cases, FirstPrinciplesFiles)
  {
    ASSERT_EQ(run_case("drift_sign"), 0) << errors;
    EXPECT_TRUE(has_warned());
    write("drift_sign/phono3py.yaml",
          "primitive_cell:\n  lattice: [[3, 0, 0], [0, 3, 0], [0, 0, 3]]\n");
    ASSERT_EQ(run_case("drift_sign"), 0) << errors;
    EXPECT_FALSE(has_warned()) << out;
    EXPECT_LT(summary("kappa_collective"), 1e-9 * summary("kappa_smrt"));

    ASSERT_EQ(run_case("gamma_elph"), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_bulk"), 109.13337623, 1e-9));
    EXPECT_TRUE(is_refused(run_case("wigner"), {"--wigner", "velocities"}));
    if (const int status = run_case("lzf"); status != 0)
      {
        EXPECT_TRUE(is_refused(status, {"compressed", "lzf"}));
      }
    EXPECT_TRUE(is_refused(run_case("five_columns"), {"Add a header"}));
  }

  TEST_F(Cases, SheetOrSolid)
  {
    for (const char *const file : {"case.prm", "sheng.prm"})
      EXPECT_TRUE(is_refused(run_case("bulk_as_sheet", {}, file),
                             {"Material/Dimension", "no sheet"}));
    ASSERT_EQ(run_case("shengbte_sheet_as_bulk"), 0) << errors;
    EXPECT_TRUE(mentions(out, {"Warning", "of a sheet", "Material/Dimension"}));
    const double kappa = summary("kappa_bulk");
    ASSERT_EQ(run_case("shengbte_control_forms",
                       {"Material/Dimension=2", "Material/Thickness=2 nm"}),
              0)
      << errors;
    EXPECT_TRUE(is_close(summary("kappa_bulk"), 1.5 * kappa, 1e-12));
  }

  TEST_F(Cases, HexagonalCellConductsAsTheBulkAlongAnyGradient)
  {
    EXPECT_TRUE(is_refused(run_case("hexagonal_cell"),
                           {"contradict", "\"nw -> se\" must be 1 K"}));
    for (const auto &[pairs, gradient] :
         {std::pair{"w -> e: 1, sw -> ne: 0.5, nw -> se: 0.5", 1.},
          {"w -> e, ne -> sw: -0.866, nw -> se: -0.8660254", 1.},
          {"w -> e: 1, sw -> ne: 1, nw -> se", 2 / std::sqrt(3.)}})
      {
        ASSERT_EQ(run_case("hexagonal_cell",
                           {"Discretization/Degree=1",
                            detail::concat("Boundaries/Periodic=", pairs)}),
                  0)
          << errors;
        EXPECT_TRUE(is_close(summary("kappa_effective"), bulk, 1e-6)) << pairs;

        // The flows times their drops add up to kappa |grad T|^2 times the
        // area.
        const double drop = pairs[6] == ':' ? 1 : 0.866;
        EXPECT_TRUE(
          is_close(summary("thermal_resistance"),
                   drop * drop / (bulk * gradient * gradient * std::sqrt(0.75)),
                   1e-4))
          << pairs;
      }
  }

  TEST(Periodic, ObliqueCellsInTwoAndThreeDimensions)
  {
    for (const unsigned int dimension : {2, 3})
      {
        Problem problem =
          small_problem(gray(1e-7), cube(dimension, 1e-6, 2, tensor), 1);
        for (Vector3 &x : problem.mesh.vertices)
          x += {0.7 * x[1] + 0.2 * x[2], -0.4 * x[2]};
        problem.boundaries.periodic = {
          {"left", "right", 1}, {"bottom", "top", dimension == 2 ? 0 : -0.3}};
        if (dimension == 3)
          problem.boundaries.periodic.push_back({"back", "front", 2});
        EXPECT_TRUE(
          is_close(solve(problem).kappa_effective.value(), 100. / 3, 1e-7));
      }
  }

  TEST(Periodic, TrueMismatchIsGivenWithItsSize)
  {
    Problem problem = small_problem(gray(1e-7), cube(2, 1e-6, 4, tensor), 1);
    problem.mesh.vertices[9][1] += 2e-9;
    problem.boundaries.periodic = {{"left", "right", 1}, {"bottom", "top"}};
    EXPECT_TRUE(mentions(input_error_of([&] { solve(problem); }),
                         {"do not match", "is 2 nm from"}));
  }

  TEST(Periodic, FrictionlessChannelIsRefusedAtAnyAngle)
  {
    for (const double angle : {0., 0.3, 1.})
      {
        Mesh mesh = cube(2, 1e-6, 2, tensor);
        for (Vector3 &x : mesh.vertices)
          x[0] += angle * x[1];
        Problem problem = small_problem(
          gray(infinite, 1e-7), rotated(mesh, {0, 0, 1}, angle), 1);
        problem.boundaries.periodic = {{"left", "right", 1}};
        add_walls(problem, {"bottom", "top"}, specular_wall());
        EXPECT_TRUE(mentions(input_error_of([&] { solve(problem); }),
                             {"no steady state"}))
          << angle;
        problem.boundaries.walls[0].condition = diffuse_wall();
        EXPECT_TRUE(solve(problem).converged());
      }
  }

  TEST_F(Cases, MeshFiles)
  {
    ASSERT_EQ(run_case("periodic_rounded_nodes"), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_effective"), bulk, 1e-6));
    ASSERT_EQ(run_case("geo_scaling_factor"), 0) << errors;
    EXPECT_NEAR(summary("kappa_effective"), 11.42, 0.005);
    ASSERT_EQ(run_case("msh22_shared_entity"), 0) << errors;
    EXPECT_NEAR(summary("kappa_effective"), 28.152, 0.0005);

    ASSERT_EQ(run_case("msh_comments"), 0) << errors;
    const double kappa = summary("kappa_effective");
    ASSERT_EQ(run_case("msh_ghosts", {"Discretization/Estimate error=false"}),
              0)
      << errors;
    EXPECT_FALSE(has_warned()) << out;
    EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-6));

    EXPECT_TRUE(is_refused(run_case("geo_exit"), {"Exit"}));
    EXPECT_TRUE(is_refused(run_case("overlapping_surfaces"),
                           {"overlapping cells", "near ("}));
    EXPECT_TRUE(is_refused(run_case("check_lists_nothing", {"--check"}),
                           {"no condition"}));
    EXPECT_TRUE(mentions(out, {"Extent", "x = 250 nm to 750 nm"}));
  }

  TEST_F(Cases, ScriptKeepsTheMeshThatItRefined)
  {
    const auto unknowns = [&](const std::string &commands) {
      write("s.geo",
            "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 1, 1}; "
            "Mesh.MeshSizeMin = 1;\n" +
              commands);
      EXPECT_EQ(run(small_case,
                    {"Mesh/Geometry=file",
                     "Mesh/File=s.geo",
                     "Mesh/Scale=1 um",
                     "Boundaries/Isothermal=4: 301, 2: 300",
                     "Boundaries/Diffuse=1, 3"}),
                0)
        << errors;
      return summary("unknowns");
    };
    EXPECT_EQ(unknowns("Mesh 2; RefineMesh;\n"), 4 * unknowns(""));
  }

  TEST_F(Cases, BoundariesByPosition)
  {
    const std::vector<std::string> heater = {
      "Mesh/Cells=10, 2", "Boundaries/Heat flux=heater: 1e8 W/m^2"};
    const auto run_with = [&](const std::string &place) {
      std::vector<std::string> settings = heater;
      settings.push_back("Boundaries/By position=" + place);
      return run(small_case, settings);
    };
    ASSERT_EQ(run_with("heater: y == 2 um && abs(x - 1 um) < 200 nm"), 0)
      << errors;
    EXPECT_FALSE(has_warned()) << out;
    EXPECT_TRUE(
      is_close(summary("heat_flow/heater"), 1e8 * 400e-9 * 0.335e-9, 1e-9));
    ASSERT_EQ(run_with("heater: y == 0 && x < 350 nm"), 0) << errors;
    EXPECT_TRUE(mentions(out, {"Warning", "runs through a face", "400 nm"}));

    EXPECT_TRUE(is_refused(run_with("heater: y == 2"),
                           {"By position", "no boundary face"}));
    EXPECT_TRUE(is_refused(run_with("top: y == 0"), {"already has"}));
    EXPECT_TRUE(is_refused(run_with("heater: x"), {"no condition"}));

    // A mesh that has no names at all.
    ASSERT_EQ(
      run_case("check_lists_nothing",
               {"Discretization/Degree=1",
                "Boundaries/By position=rest: 1, hot: x == 0, cold: x >= 1 um",
                "Boundaries/Isothermal=hot: 301, cold: 300",
                "Boundaries/Diffuse=rest"}),
      0)
      << errors;
    EXPECT_FALSE(has_warned()) << out;
    EXPECT_TRUE(
      is_close(summary("heat_flow/hot"), -summary("heat_flow/cold"), 1e-6));
  }

  TEST_F(Cases, EntriesWithoutEffectAreNamed)
  {
    ASSERT_EQ(run_case("ignored_entries"), 0);
    EXPECT_TRUE(mentions(out,
                         {"Gray/Group velocity",
                          "Gray/Resistive",
                          "no effect",
                          "Model is graphene"}));
    ASSERT_EQ(run_case("ignored_entries", {"--check"}, "membrane.prm"), 0);
    EXPECT_TRUE(mentions(out,
                         {"line 12: Material/Thickness has no effect",
                          "Mesh/Height has no effect"}));

    ASSERT_EQ(run(small_case), 0);
    EXPECT_FALSE(has_warned()) << out;
    ASSERT_EQ(run(contents(output / "parameters.prm")), 0);
    EXPECT_FALSE(has_warned()) << out;
    for (const std::string setting : {"Material/Bands=3",
                                      "Material/Rates=rta",
                                      "Material/Dimension=3",
                                      "Material/Cell height=1 nm",
                                      "Mesh/Scale=1 um",
                                      "Discretization/Polar levels=4",
                                      "Output/Probe points=5"})
      {
        ASSERT_EQ(run(small_case, {setting}), 0) << errors;
        EXPECT_TRUE(
          mentions(contents(output / "summary.json"),
                   {setting.substr(0, setting.find('=')) + " has no effect"}));
      }
    ASSERT_EQ(run(small_case, {"Task=bulk"}), 0);
    EXPECT_TRUE(
      mentions(out, {"Mesh/Length", "Boundaries/Diffuse", "Task is bulk"}));
    ASSERT_EQ(run(small_case + "set Dimension = 3\nset Dimension = 2\n"), 0);
    EXPECT_TRUE(mentions(
      out, {"line 17: this value of Dimension has no effect", "line 18"}));

    ASSERT_EQ(
      run(small_case, {"Study/Vary=Material/Gray/Group velocity: 1, 2"}), 0);
    EXPECT_TRUE(mentions(out, {"Group velocity has no effect"}));
    ASSERT_EQ(run(small_case, {"Study/Vary=Material/Model: gray, graphene"}),
              0);
    EXPECT_FALSE(has_warned()) << out;
  }

  TEST_F(Cases, VariablesInPaths)
  {
    unsetenv("SCRATCH");
    EXPECT_TRUE(is_refused(run_case("env_in_path"), {"SCRATCH is not set"}));
    setenv("SCRATCH", (directory.path / "scratch").c_str(), 1);
    write("scratch/modes.csv", "C,v,tau\n1e6,1000,1e-10\n");
    write("scratch/more.prm", "set Task = bulk\n");
    EXPECT_EQ(run("include $SCRATCH/more.prm\n",
                  {"Material/Model=table",
                   "Material/File=${SCRATCH}/modes.csv",
                   "Output/Directory=$SCRATCH/run1"}),
              0)
      << errors;
    EXPECT_TRUE(exists(directory.path / "scratch/run1/summary.json"));
    unsetenv("SCRATCH");

    write("$cheap/modes.csv", "C,v,tau\n1e6,1000,1e-10\n");
    EXPECT_EQ(run("set Task = bulk",
                  {"Material/Model=table", "Material/File=$cheap/modes.csv"}),
              0)
      << errors;
  }

  TEST_F(Cases, ControlGroupsOfEveryLayout)
  {
    write("sys/fs/cgroup/a.slice/b:cri:1/memory.max", "max\n");
    write("sys/fs/cgroup/a.slice/memory.max", "3000\n");
    write("sys/fs/cgroup/memory/k:cri:2/memory.limit_in_bytes", "2000\n");
    write("sys/fs/cgroup/cpu,memory/memory.limit_in_bytes", "1000\n");
    for (const auto &[line, limit] : {std::pair{"0::/a.slice/b:cri:1", 3000.},
                                      {"5:memory:/k:cri:2", 2000},
                                      {"4:cpu,memory:/", 1000},
                                      {"3:cpu:/:memory:", infinite}})
      {
        write("proc/self/cgroup",
              detail::concat("1:name=systemd:/\n", line, '\n'));
        EXPECT_EQ(detail::control_group_limit(directory.path), limit) << line;
      }
  }

  TEST_F(Cases, LauncherOfAnotherMpiIsNamed)
  {
    write("case.prm", small_case);
    EXPECT_TRUE(is_refused(launch({"env", "PMI_SIZE=2", "PMI_RANK=0"}, {}),
                           {"does not belong"}));
    EXPECT_TRUE(
      is_refused(launch({"env", "SLURM_NTASKS=2", "SLURM_PROCID=1"}, {}),
                 {"does not belong"}));
    EXPECT_EQ(launch({"env", "SLURM_NTASKS=2", "SLURM_PROCID=0"}, {}), 0);
    EXPECT_TRUE(mentions(out, {"Warning", "does not belong"}));
  }
} // namespace PhononGSIS::Testing
